"""The CSV files of a month's folder."""

import polars as pl
import polars.selectors as cs

from earnotch.evaluation.results import Results
from earnotch.problems import PROBLEM_SCHEMA
from earnotch.reports.glossary import table_names
from earnotch.workspace import Workspace


def write_tables(workspace: Workspace, results: Results) -> None:
    tables = {name: results.table(name) for name in results.table_names}
    folder = workspace.out(results.month)
    for name, table in (tables | {"problems": results.problems.select(*PROBLEM_SCHEMA)}).items():
        with workspace.replacing(folder / f"{name}.csv", keep_if_same=True) as draft:
            as_text(table).write_csv(draft)
    # A table can lose its last row, as when the only household survey is retracted.
    for name in set(table_names()) - {*tables, "problems"}:
        (folder / f"{name}.csv").unlink(missing_ok=True)


def as_text(table: pl.DataFrame) -> pl.DataFrame:
    """An apostrophe goes before any text that a spreadsheet would take for a formula."""
    guarded = []
    for column in table.select(cs.string()):
        risky = column.unique().drop_nulls()
        risky = risky.filter(risky.str.contains(r"^\s*[=+\-@]|^[\t\r]") & ~risky.str.contains(r"^[+-]?\d+([.,]\d+)?$"))
        if len(risky):
            guarded.append(column.replace(risky, "'" + risky))
    return table.with_columns(guarded)
