"""Opening the DuckDB file: locked, migrated, and with the staging views and marts in place."""

import errno
import re
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import cast

import duckdb
import polars as pl

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.workspace import Workspace
from earnotch.sql.formats import migrate

_HERE = Path(__file__).parent
_VIEWS = {path.stem: path for folder in ("staging", "marts") for path in (_HERE / folder).glob("*.sql")}
_COMPUTED_ONCE = {"repeated_ids", "repeat_visits"}
"""Small, slow and read by several marts. They keep their first rows, so do not read them while storing."""
_MART_COLUMNS: dict[str, set[str]] = {}
_BATCH_ROWS = 250_000

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "allocator_background_threads": True,  # Otherwise a large query's memory is kept until the file is closed.
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "storage_compatibility_version": "v1.4.0",
}


class Warehouse:
    """Views are temporary and made on first use, so changing one needs no migration."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._views: set[str] = set()

    def table(self, name: str) -> pl.DataFrame:
        """A whole table, staging view or mart."""
        return self.query(f"select * from {name}")

    def columns(self, sql: str) -> list[str]:
        self._define_views(sql)
        return self._connection.sql(sql).columns

    def marts_with(self, *columns: str) -> list[str]:
        marts = sorted(name for name, path in _VIEWS.items() if path.parent.name == "marts")
        if not _MART_COLUMNS:
            _MART_COLUMNS.update({name: set(self.columns(f"select * from {name}")) for name in marts})
        return [name for name in marts if set(columns) <= _MART_COLUMNS[name]]

    def narrow_to(self, places: Collection[int]) -> None:
        """Until it is closed, the tables of records hold only those of these places. Read no mart of records first."""
        [(database, every)] = self._connection.sql("select current_database(), count(*) from places").fetchall()
        if len(places) < every:
            listed = ", ".join(map(str, places))
            for kind in KINDS:
                rows = f'select * from "{database}".main.{kind} where place_id in ({listed})'
                self._connection.execute(f"create temporary view {kind} as {rows}")

    def query(self, sql: str, parameters: Mapping[str, object] | None = None) -> pl.DataFrame:
        return pl.concat(self.batches(sql, parameters), rechunk=True)

    def batches(self, sql: str, parameters: Mapping[str, object] | None = None) -> Iterator[pl.DataFrame]:
        """At least one. Read them all before the next query."""
        self._define_views(sql)
        result = self._connection.sql(sql, params=parameters)
        # DuckDB hands enums over as categoricals, whose codes depend on what this process has met before.
        types = zip(result.columns, result.types, strict=True)
        enums = {name: pl.Enum(cast(list[str], kind.children[0][1])) for name, kind in types if kind.id == "enum"}
        reader = result.to_arrow_reader(_BATCH_ROWS)
        for batch in chain([next(reader, reader.schema.empty_table())], reader):
            rows = pl.DataFrame(batch)
            yield rows.with_columns(pl.col(name).cast(enum) for name, enum in enums.items()) if enums else rows

    def execute(self, sql: str, parameters: Mapping[str, object] | None = None) -> duckdb.DuckDBPyConnection:
        self._define_views(sql)
        return self._connection.execute(sql, parameters)

    def run_script(self, sql: str) -> None:
        """Any views that the statements read must have been used before."""
        self._connection.execute(sql)

    @contextmanager
    def attached(self, path: Path) -> Iterator[None]:
        """Let SQL write to another database, under the name `attached`, in one transaction."""
        attach(self._connection, path)
        with self.transaction():
            yield
        self._connection.execute("detach attached")

    def _define_views(self, sql: str) -> None:
        for name in re.findall(r"\b(?:from|join)\s+(\w+)", re.sub(r"--.*", "", sql)):
            if name not in self._views and (definition := _definition(name)):
                self._views.add(name)
                form = "table" if name in _COMPUTED_ONCE else "view"
                self.execute(f"create temporary {form} {name} as {definition}")

    def insert(self, table: str, rows: pl.DataFrame) -> None:
        if rows.height:
            with self.reading(rows):
                self.execute(f"insert into {table} by name select * from incoming")

    @contextmanager
    def reading(self, rows: pl.DataFrame) -> Iterator[None]:
        """Let SQL read `rows` under the name `incoming`."""
        self._connection.register("incoming", rows.to_arrow())
        yield
        self._connection.unregister("incoming")

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """If the block fails, closing the connection rolls it back."""
        self._connection.begin()
        yield
        self._connection.commit()


def _definition(view: str) -> str | None:
    """A kind with nothing to rename or convert needs no file: `stg_KIND` is then its records that count."""
    if view in _VIEWS:
        return _VIEWS[view].read_text(encoding="utf-8")
    if view.startswith("stg_") and (kind := view.removeprefix("stg_")) in KINDS:
        return f"from {kind} semi join stg_uploads using (upload_id) anti join superseded_rows using (row_id)"
    return None


@contextmanager
def open_warehouse(workspace: Workspace, timeout: float = -1) -> Iterator[Warehouse]:
    """Keep the block short: DuckDB admits one process at a time, and the others wait on the lock."""
    with workspace.lock("warehouse", timeout=timeout), _explaining(workspace.warehouse):
        if not workspace.warehouse.exists():
            Path(f"{workspace.warehouse}.wal").unlink(missing_ok=True)  # A deleted warehouse's log fits no other.
            with workspace.replacing(workspace.warehouse) as draft, connect(draft) as connection:
                migrate(connection)
        with connect(workspace.warehouse) as connection:
            migrate(connection)
            yield Warehouse(connection)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    """Damage may show only when a query reaches it. Arrow passes DuckDB's errors on as OSError."""
    try:
        yield
    except (duckdb.Error, OSError, RuntimeError) as error:
        reason = str(error)
        if "Query interrupted" in reason:  # What DuckDB makes of a signal to stop, which is no failure.
            raise KeyboardInterrupt from None
        if getattr(error, "errno", None) or isinstance(error, TimeoutError):
            raise
        if "No space left" in reason or "quota exceeded" in reason:
            raise OSError(errno.ENOSPC, "No space left on device", str(path)) from None
        if re.search(r"\b(IO|Serialization|Data Corruption|FATAL|INTERNAL) Error", reason):
            raise EarnotchError(
                Message("workspace.damaged_warehouse", path=path, reason=reason.splitlines()[0])
            ) from None
        raise


def discard_warehouse(workspace: Workspace) -> None:
    """Keep the old file as `warehouse.duckdb.previous`, so that the next run builds a new one from the archive."""
    with workspace.lock("warehouse"):
        shutil.rmtree(workspace.cache, ignore_errors=True)
        for suffix in (".wal", ""):
            path, kept = Path(f"{workspace.warehouse}{suffix}"), Path(f"{workspace.warehouse}.previous{suffix}")
            kept.unlink(missing_ok=True)
            if path.exists():
                path.replace(kept)


def connect(path: Path | str) -> duckdb.DuckDBPyConnection:
    try:
        connection = duckdb.connect(path, config=_CONFIG)
    except duckdb.Error as error:
        if "lock" in str(error).lower().replace("block", ""):
            raise EarnotchError(Message("workspace.warehouse_in_use", path=path)) from None
        if "No space left" in str(error):
            raise
        raise EarnotchError(Message("workspace.warehouse_not_opened", path=path, reason=error)) from None
    connection.execute("set enable_progress_bar = false")
    return connection


def attach(connection: duckdb.DuckDBPyConnection, path: Path, read_only: bool = False) -> None:
    connection.execute(f"attach {quoted(str(path))} as attached (read_only {read_only})")


def quoted(text: str) -> str:
    """As an SQL literal, for the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"
