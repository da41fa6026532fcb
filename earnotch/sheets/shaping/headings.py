"""Titles and headings, which speak for the rows under them."""

import re

import numpy as np
import polars as pl

from earnotch.readers.grid import ROW
from earnotch.sheets.shaping.cell_text import DATE, Row, filled, grain, is_date, is_figure
from earnotch.sheets.shaping.draft import Draft, above
from earnotch.sheets.shaping.keywords import could_be_name, is_numbered_zone, keywords_of, says_total
from earnotch.sheets.shaping.tables import RawTable
from earnotch.sheets.shaping.titles import Context, combined, context_of_name, context_of_row

_MOST_HEADINGS = 5_000


def take_headings(draft: Draft) -> None:
    """Rows that hold one text are no records. What they and the titles say goes into the `above` columns."""
    titles = draft.typed.titles if isinstance(draft.typed, RawTable) else {}
    lone = _lone_rows(draft)
    if lone:
        draft.drop(draft.cells[ROW].is_in(list(lone)).to_numpy(), "heading")
    if draft.cells.is_empty():
        return
    first = draft.cells[ROW][0]
    later = {row: text for row, text in titles.items() if row > first} | {r: t for r, t in lone.items() if t}
    state = combined(
        [context_of_name(draft.sheet or ""), *(context_of_row(titles[r]) for r in sorted(titles) if r < first)]
    )
    has_blocks = len(later) > 1 and _repeats_dates(draft)
    states, starts = [state], [0]
    for row in sorted(later):
        context, text = context_of_row(later[row]), filled(later[row])[:1]
        if has_blocks and not context and text and could_be_name(text[0]):
            context = {"heading": text[0], "name": text[0]}
        state = _under(state, context, states[0])
        states.append(state)
        starts.append(row)
    _spread(draft, states, starts)


def _repeats_dates(draft: Draft) -> bool:
    """Totals with no ward that give each date several times are in blocks, whose headings are therefore wards."""
    date = draft.column("date")
    if not date or draft.column("zone") or draft.lists_dogs:
        return False
    return len(draft.distinct(date)) * 2 <= draft.cells[date].count()


def _under(state: Context, heading: Context, first: Context) -> Context:
    """A new year ends the month before it, and a new ward ends what was said of the last."""
    ended = {"date"} if "year" in heading else set()
    if state.get("topic") == "summary" and heading:
        ended.add("topic")
    if "heading" in heading:
        ended |= {"zone", *({"topic", "sex"} - first.keys())}
    return {key: text for key, text in state.items() if key not in ended} | {
        k: t for k, t in heading.items() if k != "hint"
    }


def _spread(draft: Draft, states: list[Context], starts: list[int]) -> None:
    if not any(states):
        return
    which = np.searchsorted(starts, draft.cells[ROW].to_numpy(), "right") - 1
    for key in combined(states):
        draft.put(above(key), pl.Series([state.get(key) for state in states], dtype=pl.String).gather(which))


def _lone_rows(draft: Draft) -> dict[int, Row]:
    """By row number, the headings. One that is only a record with nothing in it yet is given as an empty row."""
    cells, headed = draft.cells, list(draft.table.headers)
    columns = [column for column in cells.columns if column.isdigit()]
    if len(headed) < 2 or (not draft.table.source.merged and sum(not cells[c].has_nulls() for c in headed) > 1):
        return {}
    is_single = pl.all_horizontal(pl.col(c).is_null() | (pl.col(c) == pl.coalesce(columns)) for c in columns)
    found = cells.with_row_index("index").filter(is_single).select("index", ROW, *columns).head(_MOST_HEADINGS)
    counts = draft.count_columns
    lone: dict[int, Row] = {}
    for index, number, *row in found.iter_rows():
        text, *copies = filled(row)
        column = columns[row.index(text)]
        is_over_blanks = index + 1 < cells.height and cells[column][index + 1] is None
        match _lone_cell(draft, column, text, column in counts, is_over_blanks or bool(copies)):
            case "heading":
                lone[number] = row
            case "empty":
                lone[number] = ()
    return lone


def _lone_cell(draft: Draft, column: str, text: str, is_count: bool, stands_out: bool) -> str:
    """Whether it is a "heading", an "empty" record or a "record", which a total counts as for now."""
    if not draft.needs_dates:
        return "heading" if is_numbered_zone(text) or (": " in text and not says_total(text)) else "record"
    if is_figure(text) and not is_date(text) and column != draft.column("zone"):
        is_serial = column == draft.open_columns[0] and column not in draft.fields
        return "record" if is_count else "heading" if grain(text) == "year" else "empty" if is_serial else "record"
    if column == draft.column("date") and not stands_out and (grain(text) == "day" or re.match(DATE, text)):
        return "empty" if draft.count_columns and not draft.lists_dogs else "record"
    if says_total(text) and re.search(r"\d", text) and not grain(text):
        return "record"
    if stands_out or not _is_like_its_column(draft, column, text):
        return "heading"
    return "empty" if is_date(text) or (draft.count_columns and not draft.lists_dogs) else "record"


def _is_like_its_column(draft: Draft, column: str, text: str) -> bool:
    """Whether it is one more month, ward or measure, whose numbers have not been filled in."""
    others = [other for other in draft.sample(column) if other != text]
    if is_date(text):
        return sum(grain(other) == grain(text) for other in others) * 2 > len(others)
    if keywords_of(text).stage or keywords_of(text).sex:
        return sum(bool(keywords_of(other).stage or keywords_of(other).sex) for other in others) * 2 > len(others)
    return column in draft.fields and draft.fields[column].type in ("text", "id", "choice") and ":" not in text
