"""out/results.duckdb: the latest run's tables and the records that count, with every column described."""

import shutil
from collections.abc import Mapping
from pathlib import Path

import polars as pl

from earnotch import __version__
from earnotch.core.digests import code_digest, file_stamp
from earnotch.core.months import month_label
from earnotch.evaluation.city import ReadOnlyTables
from earnotch.evaluation.results import Results
from earnotch.reports.exports.tables import FILE_TABLES, WHOLE_TABLES, table_parts
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.schemas.outputs import TABLES, column_types
from earnotch.schemas.outputs.counted import describe_record_column
from earnotch.settings.workspace import Workspace
from earnotch.sql.formats import SQL_TYPES
from earnotch.sql.warehouse import Warehouse, open_warehouse, quoted

_MOST_CHANGED = 0.1
_RUN = {"month": "The month that the run reported on, as YYYY-MM", "version": "The version of earnotch that made it"}


def database_path(workspace: Workspace) -> Path:
    return workspace.root / "out" / "results.duckdb"


def write_database(workspace: Workspace, results: Results) -> None:
    """If few cities have changed, a copy of the last file is brought up to date, which is quicker than a new one."""
    path, note = database_path(workspace), workspace.cache / "database.json"
    wholes = {name: table_parts(results, name) for name in WHOLE_TABLES}
    now = {"cities": results.digests, "wholes": [digest for parts in wholes.values() for digest in parts]}
    before = workspace.read_note(note)
    if before == now | {"stamp": file_stamp(path)}:
        return
    old = before["cities"] if before and before["stamp"] == file_stamp(path) else {}
    changed = [city for city in old | results.digests if old.get(city) != results.digests.get(city)]
    with workspace.replacing(path) as draft, open_warehouse(workspace) as warehouse:
        if not old or len(changed) > _MOST_CHANGED * len(old):
            old, changed = {}, list(results.digests)
        shutil.copyfile(path if old else _empty(workspace, warehouse), draft)
        with warehouse.attached(draft):
            if old:
                _remove(warehouse, changed)
            warehouse.execute("update attached.run set month = $month", {"month": month_label(results.month)})
            _fill(warehouse, results, [city for city in results.cities if city in changed], wholes)
        # Left by a program that had the old file open for writing. It would be replayed into this one.
        Path(f"{path}.wal").unlink(missing_ok=True)
    workspace.write_note(note, now | {"stamp": file_stamp(path)})


def _empty(workspace: Workspace, warehouse: Warehouse) -> Path:
    """Kept, as commenting on every column takes longer than filling in a town's rows."""
    path, note = workspace.cache / "empty.duckdb", workspace.cache / "empty.json"
    if workspace.read_note(note) != {"code": code_digest(), "stamp": file_stamp(path)}:
        with workspace.replacing(path) as draft, warehouse.attached(draft):
            _declare(warehouse)
        workspace.write_note(note, {"code": code_digest(), "stamp": file_stamp(path)})
    return path


def _declare(warehouse: Warehouse) -> None:
    script = [f"create table attached.run as select '' as month, '{__version__}' as version"]
    script += _comments("run", "The run that wrote this file.", _RUN)
    for name in FILE_TABLES:
        typed = ", ".join(f'"{column}" {SQL_TYPES[str(kind)]}' for column, kind in column_types(name).items())
        columns = {column: declared.description for column, declared in TABLES[name].columns.items()}
        script += [f"create table attached.{name} ({typed})", *_comments(name, TABLES[name].description, columns)]
    for kind in KINDS:
        columns = {column: describe_record_column(kind, column) for column in warehouse.columns(_counted(kind))}
        script.append(f"create table attached.records_{kind} as {_counted(kind)} limit 0")
        script += _comments(f"records_{kind}", f"The records of inbox/{kind} that count, as read.", columns)
    warehouse.run_script(";".join(script))


def _remove(warehouse: Warehouse, cities: list[str]) -> None:
    for name in (*FILE_TABLES, *(f"records_{kind}" for kind in KINDS)):
        if name in WHOLE_TABLES:
            warehouse.execute(f"delete from attached.{name}")
        elif cities:
            warehouse.execute(f"delete from attached.{name} where {_is_among(cities)}")


def _fill(
    warehouse: Warehouse, results: Results, cities: list[str], wholes: dict[str, dict[str, ReadOnlyTables]]
) -> None:
    for name in FILE_TABLES:
        sources = wholes[name].values() if name in wholes else (results.cities[city] for city in cities)
        if parts := [tables[name] for tables in sources if name in tables]:
            warehouse.insert(f"attached.{name}", pl.concat(parts, rechunk=False))
    for kind in warehouse.table("uploads")["kind"].unique().sort() if cities else ():
        warehouse.execute(f"insert into attached.records_{kind} {_counted(kind)} where {_is_among(cities)}")


def _is_among(cities: list[str]) -> str:
    return f"city in ({', '.join(map(quoted, cities))})"


def _counted(kind: str) -> str:
    return f"""
        select
            place_names.city, place_names.zone, nullif(date, date '1980-01-01') as date,
            records.* exclude (row_id, place_id, date), stg_uploads.file
        from {kind} as records
        join stg_uploads using (upload_id)
        join place_names using (place_id)
        anti join superseded_rows using (row_id)
    """


def _comments(name: str, description: str, columns: Mapping[str, str]) -> list[str]:
    targets = {f"table attached.{name}": description}
    targets |= {f'column attached.{name}."{column}"': text for column, text in columns.items()}
    return [f"comment on {target} is {quoted(text)}" for target, text in targets.items()]
