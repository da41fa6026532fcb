"""The two ways to bring a repeat and its parent into one table."""

import polars as pl

from earnotch.readers.grid import ROW, Table
from earnotch.sheets.shaping.exports import Form, answers, bare_name

INHERITED = "parent "
"""What a joined table puts before the names of its parent's columns."""


def joined(form: Form, parent: Table, repeat: Form, tallies: list[str]) -> Table:
    """The repeat, with its parent's answers on each row, but for the `tallies`."""
    own = repeat.table
    inherited = {
        column: INHERITED + column
        for column, header in parent.headers.items()
        if not own.find(header) and column not in tallies
    }
    above = parent.cells.select(
        pl.col(form.key).alias("parent key"), *(pl.col(column).alias(name) for column, name in inherited.items())
    ).unique("parent key", keep="last")
    cells = own.cells.join(above, left_on=repeat.parent_key, right_on="parent key").sort(ROW)
    headers = own.headers | {name: parent.headers[column] for column, name in inherited.items()}
    return Table(headers, cells, own.source, parent.withdrawn, is_export=True, inherited=frozenset(inherited.values()))


def folded(form: Form) -> Table:
    """Each question of a repeat becomes a column "each ...", with its answers parted by "|"."""
    table = form.table
    for repeat in form.repeats:
        for column in answers(repeat.table):
            cell = pl.col(column).fill_null("").str.replace_all("|", " ", literal=True).str.join("|")
            cells = repeat.table.cells.group_by(repeat.parent_key).agg(answers=cell)
            values = pl.col(form.key).replace_strict(*cells, default=None, return_dtype=pl.String)
            header = f"each {bare_name(repeat.table.headers[column])}"
            table = table.with_column(header, pl.coalesce(known, values) if (known := table.find(header)) else values)
    return table
