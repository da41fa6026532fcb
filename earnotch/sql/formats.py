"""Bringing a warehouse of any earlier format up to this one."""

from pathlib import Path

import duckdb

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.schemas.inputs.kinds import KINDS

_MIGRATIONS = sorted((Path(__file__).parent / "migrations").glob("*.sql"))
FORMAT_VERSION = len(_MIGRATIONS)
SQL_TYPES = {
    "String": "varchar",
    "Int32": "integer",
    "Int64": "bigint",
    "Float64": "double",
    "Boolean": "boolean",
    "Date": "date",
}
_BOOKKEEPING = """row_id bigint not null, upload_id integer not null, sheet varchar, "row" integer not null,
    place_id integer not null"""


def migrate(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("create table if not exists format_versions (version integer not null)")
    [(version,)] = connection.execute("select coalesce(max(version), 0) from format_versions").fetchall()
    if version > FORMAT_VERSION:
        raise EarnotchError(Message("workspace.newer_warehouse", version=version, newest=FORMAT_VERSION))
    for number, path in enumerate(_MIGRATIONS[version:], version + 1):
        connection.begin()
        connection.execute(path.read_text(encoding="utf-8"))
        connection.execute("insert into format_versions values (?)", [number])
        connection.commit()
    _add_declared_columns(connection)


def _add_declared_columns(connection: duckdb.DuckDBPyConnection) -> None:
    """A new kind of record, or a new column of one, needs no migration: its schema says all that there is to it."""
    listing = "select table_name, column_name from duckdb_columns() where database_name = current_database()"
    stored = set(connection.execute(listing).fetchall())
    script = [f"create table {kind} ({_BOOKKEEPING})" for kind in KINDS if (kind, "row_id") not in stored]
    script += [
        f'alter table {kind.name} add column "{name}" {SQL_TYPES[str(column.dtype)]}'
        for kind in KINDS.values()
        for name, column in kind.schema.columns.items()
        if name not in ("city", "zone") and (kind.name, name) not in stored
    ]
    if script:
        connection.execute(";".join(["begin", *script, "commit"]))
