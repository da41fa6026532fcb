"""Event-logger files (as HOBOware writes them): running totals turned into presses."""

import re
from dataclasses import replace

import polars as pl

from earnotch.readers.grid import ROW, Grid, cells_from_rows
from earnotch.values.dates import evident_order, read_date
from earnotch.values.numbers import possible_numbers

_CLOCK = re.compile(r"(Date[ -]?)?Time, (?P<offset>GMT ?[+-]\d\d:\d\d)")
_CHANNEL = re.compile(r"^Events?\b|^Counts?\b|LGR S/N|LBL: ")
_STATUS = re.compile(
    r"Temp|Batt|Intensity|RH\b|Coupler|Host|Stopped|Started|End Of File|Button|Bad Battery|Good Battery"
)
_LABEL = re.compile(r"LBL: ([^,)]+)")


def read_logger(grid: Grid, date_order: str | None, category: str | None) -> Grid | None:
    """A row for each step of each channel, with the channel's label as its category. None for other files.

    A channel's first value is where it started, not dogs. A fall is a reset to zero.
    `category` stands in for the label where there is only one channel.
    """
    for *header, row in grid.cells.head(3).iter_rows():
        clocks = [(i, match["offset"]) for i, text in enumerate(header) if (match := _CLOCK.match(text or ""))]
        channels = {
            i: label[1] if (label := _LABEL.search(text)) else text.split("(")[0].split(",")[0]
            for i, text in enumerate(header)
            if text and _CHANNEL.search(text) and not _STATUS.match(text)
        }
        if clocks and channels:
            channels = dict.fromkeys(channels, category) if category and len(channels) == 1 else channels
            column = clocks[0][0]
            if column and header[column - 1] == "Date":
                stamps = pl.concat_str(str(column - 1), str(column), separator=" ").alias(str(column))
                grid = replace(grid, cells=grid.cells.with_columns(stamps))
            return _presses(grid, row, clocks[0], channels, date_order)
    return None


def _presses(grid: Grid, header_row: int, clock: tuple[int, str], channels: dict[int, str], order: str | None) -> Grid:
    body = grid.cells.slice(header_row)
    column, offset = clock
    days = {stamp.split()[0] for stamp in body[str(column)].drop_nulls()}
    # The logger's software writes the month first, whatever the programme's own habit.
    order = order or evident_order(map(read_date, days)) or "mdy"
    rows: list[list[str | None]] = [["date", "category", "count"]]
    numbers = [header_row]
    last: dict[int, float] = {}
    for *cells, row in body.iter_rows():
        day, _, time = (cells[column] or "").partition(" ")
        read = getattr(read_date(day), order)
        stamp = f"{read} {time} {offset}" if read and time else cells[column]
        for channel, label in channels.items():
            total = max(possible_numbers(cells[channel] or "", grid.decimal), default=None)
            if total is None:
                continue
            before = last.get(channel, total)
            last[channel] = total
            if step := total - before if total >= before else total:
                rows.append([stamp, label.strip(), f"{step:f}"])
                numbers.append(row)
    return Grid(cells_from_rows(rows).with_columns(pl.Series(ROW, numbers, pl.Int32)), grid.sheet)
