"""Registers of programmes whose drives keep to no calendar and no size. No counts or dogs lie behind them."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from earnotch.core.months import month_label, parse_month
from tests.simulation.study import MONTH

KINDS = ("camps", "camps_beside_a_clinic", "one_ward_at_a_time")
_MONTHS, _WARDS = 60, 6


@dataclass
class Register:
    records: dict[str, pl.DataFrame]
    months: list[str]
    street_km = None


def register(kind, seed):
    """A drive starts on any day, lasts one to six weeks, and is as large as its grant."""
    random, last = np.random.default_rng([seed, KINDS.index(kind)]), parse_month(MONTH)
    months = [month_label(month) for month in range(last + 1 - _MONTHS, last + 1)]
    days = np.arange(np.datetime64(months[0], "D"), np.datetime64(month_label(last + 1), "D"))
    rates = np.full((_WARDS, len(days)), 0.2 * (kind == "camps_beside_a_clinic"))
    sizes, is_by_ward = random.lognormal(0, 0.5, _WARDS), kind == "one_ward_at_a_time"
    day, turn, rest = random.integers(30), 0, random.uniform(20, 70) if is_by_ward else random.uniform(90, 300)
    while day < len(days):
        length, wards = random.integers(7, 43), np.arange(_WARDS) == turn % _WARDS if is_by_ward else np.ones(_WARDS)
        rates[:, day : day + length] += (wards * sizes * (8 if is_by_ward else 2) * random.lognormal(0, 0.3))[:, None]
        day, turn = day + length + int(rest * random.uniform(0.7, 1.3)), turn + 1
    dogs = random.poisson(rates * np.is_busday(days, "Mon Tue Wed Thu Fri Sat"))
    ward, day = np.nonzero(dogs)
    rows = {"date": days[day], "zone": [f"Ward {number + 1}" for number in ward], "count": dogs[ward, day]}
    return Register({"releases": pl.DataFrame(rows)}, months)


def registers(kind, seeds):
    return {f"{kind} {seed}": register(kind, seed) for seed in seeds}
