"""The tables that are written out, and their CSV files. An unchanged city's lines are copied, not made again."""

import io
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import polars as pl

from earnotch.core.digests import file_stamp, hashed
from earnotch.core.months import month_label
from earnotch.evaluation.city import ReadOnlyTables
from earnotch.evaluation.results import ACROSS_CITIES, Results
from earnotch.messages.problems import PROBLEM_SCHEMA
from earnotch.reports.exports.csv_text import as_text
from earnotch.schemas.outputs import TABLES, column_types
from earnotch.settings.workspace import Workspace

FILE_TABLES = [name for name in TABLES if name not in ("inputs", "revisions")]
"""Those two are sheets of the workbook only."""
WHOLE_TABLES = ("problems", *ACROSS_CITIES)
"""One city's records can change their rows for another."""


def table_parts(results: Results, name: str) -> dict[str, ReadOnlyTables]:
    """Where a table's rows are, in order, under digests of what they were made from. Empty if no city has it."""
    if name == "problems":
        whole = results.problems.select(*column_types(name))
    elif name in WHOLE_TABLES and name in results.table_names:
        whole = results.table(name)
    else:
        return {results.digests[city]: tables for city, tables in results.cities.items() if name in tables}
    return {hashed(whole.write_csv()): {name: whole}}


def write_tables(workspace: Workspace, results: Results) -> None:
    note = workspace.cache / "tables" / f"{month_label(results.month)}.json"
    before, written = workspace.read_note(note), {}
    for name in FILE_TABLES:
        path = workspace.out(results.month) / f"{name}.csv"
        if parts := table_parts(results, name):
            is_intact = name in before and before[name]["stamp"] == file_stamp(path)
            spans = before[name]["spans"] if is_intact else {}
            if list(spans) != list(parts):
                spans = _write(workspace, path, parts, spans)
            written[name] = {"stamp": file_stamp(path), "spans": spans}
        else:
            # A table can lose its last row, as when the only household survey is retracted.
            path.unlink(missing_ok=True)
    workspace.write_note(note, written)
    with workspace.replacing(problems_path(workspace, results.month)) as draft:
        results.problems.select(*PROBLEM_SCHEMA).write_parquet(draft)


def problems_path(workspace: Workspace, month: int) -> Path:
    """Those of problems.csv, with what is needed to word them in any language."""
    return workspace.state / "problems" / f"{month_label(month)}.parquet"


def _write(workspace: Workspace, path: Path, parts: dict[str, ReadOnlyTables], old: dict[str, Any]) -> dict[str, Any]:
    """Returns where each part's lines start in the file, and their length."""
    header = pl.DataFrame(schema=column_types(path.stem))
    fresh = {digest: tables[path.stem] for digest, tables in parts.items() if digest not in old}
    text = as_text(pl.concat(fresh.values(), rechunk=False)) if fresh else header
    taken, spans = 0, {}
    with workspace.replacing(path, keep_if_same=True) as draft, ExitStack() as files:
        new = files.enter_context(draft.open("wb"))
        earlier = files.enter_context(path.open("rb")) if old else io.BytesIO()
        new.write(header.write_csv().encode())
        for digest in parts:
            if digest in old:
                earlier.seek(old[digest][0])
                lines = earlier.read(old[digest][1])
            else:
                text.slice(taken, fresh[digest].height).write_csv(made := io.BytesIO(), include_header=False)
                lines, taken = made.getvalue(), taken + fresh[digest].height
            spans[digest] = [new.tell(), new.write(lines)]
    return spans
