"""Output tables, read back for scripts and the web page. No lock is taken, so a run and a reader never wait."""

from collections.abc import Iterator
from contextlib import contextmanager

import duckdb
import polars as pl

from earnotch.core.months import month_label
from earnotch.evaluation.city import city_order
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, UsageError, require_month
from earnotch.reports.exports.csv_text import from_text
from earnotch.reports.exports.database import database_path
from earnotch.reports.exports.tables import FILE_TABLES, problems_path
from earnotch.schemas.outputs import column_types
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import attach, connect


@contextmanager
def open_results(workspace: Workspace) -> Iterator[duckdb.DuckDBPyConnection | None]:
    """None before the first run. Attached, as DuckDB would answer a second connection from the first one's file."""
    path = database_path(workspace)
    if not path.exists():
        yield None
        return
    with connect(":memory:") as connection:
        try:
            attach(connection, path, read_only=True)
        except duckdb.Error:
            raise EarnotchError(Message("reports.database_damaged", path=path)) from None
        yield connection.execute("use attached")


def read_table(workspace: Workspace, name: str, month: str | None = None) -> pl.DataFrame:
    """The latest run's tables come from the database, and earlier months' from their folders."""
    if name not in FILE_TABLES:
        raise UsageError(Message("reports.unknown_table", name=name, tables=FILE_TABLES))
    folder = workspace.out(require_month(month)) if month else None
    with open_results(workspace) as results:
        if results and month in (None, results.sql("select month from run").fetchall()[0][0]):
            rows: pl.DataFrame = results.sql(f"select * from {name}").pl()
            if name == "problems":
                return rows
            # A city that was brought up to date alone lies at the end.
            cities = pl.Enum(sorted(rows["city"].unique(), key=city_order))
            return rows.sort(pl.col("city").cast(cities), maintain_order=True)
    written = sorted((workspace.root / "out").glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]/problems.csv"))
    folder = folder or (written[-1].parent if written else None)
    if folder is None or folder / "problems.csv" not in written:
        raise UsageError(Message("reports.no_run_for" if month else "reports.no_run", month=month))
    path, types = folder / f"{name}.csv", column_types(name)
    try:
        rows = pl.read_csv(path, schema_overrides=types, glob=False) if path.exists() else pl.DataFrame(schema=types)
    except pl.exceptions.PolarsError:
        raise EarnotchError(Message("reports.table_changed", path=path)) from None
    return from_text(rows)


def read_problems(workspace: Workspace, month: int) -> pl.DataFrame:
    """With `message_json`, which is null for a run of an earlier version or in a restored workspace."""
    path = problems_path(workspace, month)
    if path.exists():
        return pl.read_parquet(path, glob=False)
    return read_table(workspace, "problems", month_label(month)).with_columns(message_json=pl.lit(None, pl.String))
