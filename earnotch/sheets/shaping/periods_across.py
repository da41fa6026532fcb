"""Months, years or days across the columns."""

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.cell_text import are_numbers, grain, is_date, is_yearless
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.header_rows import FEWEST_DAYS, counts_up
from earnotch.sheets.shaping.keywords import keywords_of, says_total
from earnotch.sheets.shaping.total_columns import check_sum
from earnotch.sheets.shaping.unpivot import Across, Spread, unpivot_columns
from earnotch.values.dates import span_of

_KEYS = {"year": "year", "day": "date"}
_DAYS_IN_FEBRUARY = 28


def periods_across(draft: Draft) -> Spread:
    """The columns of numbers whose headers name a time that the rows do not."""
    columns = [column for column in draft.open_columns if not draft.is_told(column)]
    date = draft.column("date") or draft.pinned.get("month")
    down: set[str | None] = {grain(text) for text in draft.sample(date)[:20]} if date else set()
    if "day" in down:
        return {}
    unit = _unit_of_numbers(draft, columns, down)
    spread = {column: own for column in columns if (own := _split(draft.levels[column], unit)).keys}
    spread = {
        column: own for column, own in spread.items() if not draft.sample(column) or are_numbers(draft.sample(column))
    }
    keys = {key for own in spread.values() for key in own.keys}
    if ("month" in down and "day" not in keys) or ("yearless month" in down and keys.isdisjoint({"day", "year"})):
        return {}
    return _as_months(spread) if any(map(draft.sample, spread)) else {}


def _unit_of_numbers(draft: Draft, columns: list[str], down: set[str | None]) -> str | None:
    """Whether headers that count 1, 2, 3 are days or months. Beside a column of months, a few of them are wards."""
    numbers = list(dict.fromkeys(draft.levels[c][-1] for c in columns if draft.levels[c][-1].isdecimal()))
    if not counts_up(numbers, FEWEST_DAYS):
        return None
    has_months = down - {"year", None} or any(is_date(draft.levels[column][0]) for column in columns)
    if len(numbers) == 12 and not has_months:
        return "month"
    return "day" if len(numbers) >= _DAYS_IN_FEBRUARY or not down else None


def _split(levels: Sequence[str], unit: str | None) -> Across:
    keys, rest = {}, []
    for level in levels:
        is_mixed = keywords_of(level).sex or keywords_of(level).stage
        period = level if grain(level) and not is_mixed else _period_within(level)
        if period:
            keys[_KEYS.get(str(grain(period)), "month")] = period
            rest.append(
                "Total" if period == level and says_total(level) else level.replace(period, "").strip(" -_/,()")
            )
        elif unit and level.isdecimal():
            keys[unit] = level
        else:
            rest.append(level)
    return Across(keys, tuple(filter(None, rest)))


def _period_within(header: str) -> str | None:
    """As in "Jan 2026 Male" and "Released Mar"."""
    tokens = header.replace("_", " ").split()
    for size in range(len(tokens) - 1, 0, -1):
        for own, rest in ((tokens[:size], tokens[size:]), (tokens[-size:], tokens[:-size])):
            period = " ".join(own).strip("(),-")
            if not keywords_of(" ".join(rest)).rest and period in header and grain(period):
                return period
    return None


def _as_months(spread: Spread) -> Spread:
    """A spreadsheet keeps "Sep-26" as the first of September, or as its 26th."""
    days = {own.keys["date"]: span[0] for own in spread.values() if (span := span_of(own.keys.get("date", "")))}
    is_stored = len(days) > 1 and all(text.endswith(" 00:00:00") for text in days)
    edges = ({day.day for day in days.values()}, {(day + timedelta(1)).day for day in days.values()})
    if not is_stored or not ({1} in edges or all(day.day == day.year % 100 for day in days.values())):
        return spread
    return {
        column: Across({"month": f"{days[own.keys['date']]:%b %Y}"}, own.measure) if "date" in own.keys else own
        for column, own in spread.items()
    }


def unpivot_periods(draft: Draft, spread: Spread) -> None:
    """Totals and quarters beside the months are checked against them, and not read."""
    wider = [column for column in spread if _covers_others(column, spread)]
    spread = {column: own for column, own in spread.items() if column not in wider}
    for column in dict.fromkeys([*wider, *(c for c in draft.count_columns if c not in spread)]):
        _account_for(draft, column, spread, column in wider)
    last = max((i for i, column in enumerate(spread) if np.nansum(draft.numbers(column))), default=len(spread))
    latest = [own.keys for own in list(spread.values())[: last + 1]]
    to_come = [column for column, own in spread.items() if own.keys not in latest]
    draft.spent |= dict.fromkeys(to_come, "set_aside")
    plain = {
        c: Across(own.keys, ()) if own.measure == ("Total",) and _is_alone(c, spread) else own
        for c, own in spread.items()
    }
    unpivot_columns(draft, {column: own for column, own in plain.items() if column not in to_come})


def _is_alone(column: str, spread: Spread) -> bool:
    return sum(own.keys == spread[column].keys for own in spread.values()) == 1


def _account_for(draft: Draft, column: str, spread: Spread, is_wider: bool) -> None:
    keywords = draft.keywords(column)
    is_total = keywords.has("total") and not keywords.has("running", "other", "share")
    if parts := draft.sums.get(column) or (is_total and not is_wider and _meant_parts(draft, column, spread)):
        check_sum(draft, column, parts)
    elif is_wider or keywords.has("total", "running", "other", "share") or draft.has_percentages(column):
        draft.spent[column] = "total"
    elif draft.label_columns or column != draft.open_columns[0]:
        draft.spent[column] = "unaccounted"
        draft.ask(
            Message("questions.column_is_no_month", columns=draft.quoted([column])),
            Choice(Message("answers.leave_it_out"), draft.ignoring([column])),
            column=column,
        )


def _covers_others(column: str, spread: Spread) -> bool:
    keys, measure = spread[column]
    period = keys.get("month") or keys.get("date")
    others = [own for own in spread.values() if own.keys != keys]
    if period is None:
        finer = [own.keys for own in others if own.keys.keys() - {"year"}]
        return "day" not in keys and any(_lies_in(own, keys["year"]) for own in finer)
    if "period" in str(grain(period)):
        months = [own.keys for own in others if "month" in str(grain(own.keys.get("month", "")))]
        return any(_lies_in(own, period) for own in months)
    # A grand total at the far right falls under the last month's heading, if that was not merged.
    return bool(others) and any(map(says_total, measure)) and all(own.measure != measure for own in others)


def _lies_in(keys: dict[str, str], period: str) -> bool:
    outer, inner = span_of(period), span_of(keys.get("month") or keys.get("date") or "")
    if inner is None or is_yearless(period):
        return grain(period) != "year" or keys.get("year", period) == period
    return bool(outer and outer[0] <= inner[0] and inner[1] <= outer[1])


def _meant_parts(draft: Draft, total: str, spread: Spread) -> list[str]:
    """The months that a total which does not add up was meant to cover: those since the total before it."""
    order = list(draft.table.headers)
    before = order[: order.index(total)]
    start = max((i for i, column in enumerate(before) if draft.spent.get(column) == "total"), default=0)
    columns = [column for column in before[start:] if column in spread] or list(spread)
    if len({spread[column].measure for column in columns}) == 1:
        return columns
    return [column for column in columns if draft.levels[column][-1] == draft.levels[total][-1]]
