"""Whether street counts were made alike: at the same hour, in the same weather, and by observers who agree."""

import math
import re
from collections import defaultdict
from functools import cache
from itertools import combinations
from statistics import fmean, median
from typing import Any

import numpy as np
import polars as pl

from earnotch.core.months import month_label, month_of
from earnotch.core.names import words
from earnotch.estimators.counts.observers import Agreement, agreement
from earnotch.evaluation.surveys.builder import Scope, SurveyTableBuilder, attempt
from earnotch.evaluation.surveys.rounds import one_spelling
from earnotch.messages import Message

Rounds = dict[tuple[str | None, str, int], list[dict[str, Any]]]
"""The surveys of each zone, route and month."""

_HOURS_APART = 2
_PARTS_OF_DAY = {
    r"dawn|sunrise|early|рассвет": 6,
    r"afternoon|\bpm\b|день|дн[её]м": 15,
    r"morning|\bam\b|सुबह|утр": 7,
    r"midday|noon|दोपहर|полдень": 12,
    r"evening|dusk|sunset|शाम|вечер": 18,
    r"night|रात|ноч": 23,
}
_WEATHERS = {
    "fair": r"\bno rain|без осадков",
    "wet": r"rain|\bwet|drizzl|shower|storm|snow|बारिश|дожд|снег|ливень|гроза",
    "hot": r"\bhot|\bheat|गर्मी|жар",
    "cold": r"\bcold|frost|freez|fog|ठंड|कोहरा|холод|мороз|туман",
}
_FAIR = r"fair|fine|dry|clear|sun|cloud|overcast|mild|warm|cool|good|normal|साफ|धूप|बादल|ясно|сухо|солн|облач|пасмур"


@cache
def hour_of(text: str) -> float | None:
    """From a clock time, a spreadsheet's fraction of a day, or a word such as "dawn"."""
    text = text.casefold()
    if re.fullmatch(r"0[.,]\d{3,}|0[.,](25|5|75)", text):
        return 24 * float(text.replace(",", "."))
    text = re.sub(r"\d+[-/.]\d+[-/.]\d+t?", "", text) if re.search(r"\d{4}", text) else text
    if clock := re.search(r"(?<!\d)([01]?\d|2[0-3])(?:[:.h]?([0-5]\d))?(?!\d)", text):
        half = re.search(r"(?<![a-z])([ap])\.? ?m\b", text)
        hour = int(clock[1]) % 12 + 12 * (half[1] == "p") if half else int(clock[1])
        return hour + int(clock[2] or 0) / 60
    return next((hour for pattern, hour in _PARTS_OF_DAY.items() if re.search(pattern, words(text))), None)


@cache
def weather_of(text: str) -> str | None:
    found = next((name for name, pattern in _WEATHERS.items() if re.search(pattern, words(text))), None)
    return found or ("fair" if re.search(_FAIR, words(text)) else None)


def add_conditions(builder: SurveyTableBuilder, surveys: pl.DataFrame) -> None:
    rounds: Rounds = defaultdict(list)
    for row in one_spelling(surveys, "route", "counted_by").sort("date", maintain_order=True).iter_rows(named=True):
        rounds[row["zone"], row["route"], month_of(row["date"])].append(row)
    _add_rounds(builder, rounds)
    _add_observers(builder, rounds)


def _add_rounds(builder: SurveyTableBuilder, rounds: Rounds) -> None:
    """Each is set against the route's round of about a year before, or failing that its previous one."""
    earlier: dict[tuple[str | None, str], dict[int, tuple[float | None, str | None]]] = defaultdict(dict)
    for (zone, route, month), surveys in rounds.items():
        hour, weather = _usual(surveys)
        if hour is None and not weather:
            continue
        own = earlier[zone, route]
        before = next((month - lag for lag in (12, 11, 13) if month - lag in own), max(own, default=None))
        then_hour, then_weather = (None, None) if before is None else own[before]
        own[month] = hour, weather
        is_other_hour = hour is not None and then_hour is not None and abs(_offset(hour, then_hour)) > _HOURS_APART
        builder.add_row(
            "survey_rounds",
            Scope("zone", zone, month_label(month)),
            route=route,
            time_of_day=_clock(hour),
            weather=weather,
            earlier_month=None if before is None else month_label(before),
            earlier_time_of_day=_clock(then_hour),
            earlier_weather=then_weather,
            is_other_hour=is_other_hour,
            is_other_weather=bool(weather and then_weather and weather != then_weather),
        )
    _warn_of_unlike_rounds(builder, "is_other_hour", "time_of_day")
    _warn_of_unlike_rounds(builder, "is_other_weather", "weather")


def _warn_of_unlike_rounds(builder: SurveyTableBuilder, flag: str, measure: str) -> None:
    latest = {(row["zone"], row["route"]): row for row in builder.rows["survey_rounds"]}
    if not (odd := [row for row in latest.values() if row[flag]]):
        return
    row = odd[-1]
    now, then = (
        Message(f"surveys.weather_{value}") if measure == "weather" else value
        for value in (row[measure], row[f"earlier_{measure}"])
    )
    example = Message(
        "surveys.unlike_round",
        route=row["route"],
        now=now,
        month=row["month"],
        then=then,
        earlier_month=row["earlier_month"],
    )
    message = Message(f"surveys.other_{measure}", odd=len(odd), routes=len(latest), example=example)
    builder.warn(Scope("city", None, row["month"]), "rounds_differ", message)


def _usual(surveys: list[dict[str, Any]]) -> tuple[float | None, str | None]:
    hours = [hour for row in surveys if (hour := hour_of(row["time_of_day"] or "")) is not None]
    weathers = [weather for row in surveys if (weather := weather_of(row["weather"] or ""))]
    hour = (hours[0] + median(_offset(hour, hours[0]) for hour in hours)) % 24 if hours else None
    return hour, max(sorted(weathers), key=weathers.count, default=None)


def _offset(hour: float, other: float) -> float:
    """The shorter way round the clock."""
    return math.remainder(hour - other, 24)


def _clock(hour: float | None) -> str | None:
    return None if hour is None else "{:02}:{:02}".format(*divmod(round(hour * 60) % 1440, 60))


def _add_observers(builder: SurveyTableBuilder, rounds: Rounds) -> None:
    """A pair is one route in one month, with the mean of each observer's counts of it."""
    pairs: dict[tuple[str, str], list[list[list[float]]]] = defaultdict(list)
    for surveys in rounds.values():
        names = sorted({row["counted_by"] for row in surveys} - {None})
        means = {
            name: [
                fmean(row[key] for row in surveys if row["counted_by"] == name) for key in ("dogs", "marked", "adults")
            ]
            for name in (names if names[1:] else ())
        }
        for first, second in combinations(means, 2):
            pairs[first, second].append([means[first], means[second]])
    for (first, second), counts in sorted(pairs.items()):
        dogs, marked, adults = np.array(counts).T
        found = {"dogs_seen": attempt(agreement, *dogs), "marked_share": attempt(agreement, *marked, tuple(adults))}
        for indicator, result in found.items():
            if not isinstance(result, Agreement):
                continue
            builder.add_row("observers", None, result, a=first, b=second, indicator=indicator, ratio=result.estimate)
            if result.verdict == "differ":
                message = Message(f"surveys.differ_in_{indicator}", first=first, second=second, ratio=result.estimate)
                builder.warn(Scope("city"), "observers_differ", message)
