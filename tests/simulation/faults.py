"""Slips of the office, each planted at random in the last two years of a simulated city's records."""

from copy import copy

import numpy as np
import polars as pl

_MONTH = pl.col("date").dt.strftime("%Y-%m")
_TALLIES = ("marked_female", "marked_male", "unmarked_female", "unmarked_male")


def with_fault(city, fault, random):
    """The faulty city, and the months in which the fault lies."""
    kind, plant = FAULTS[fault]
    rows = city.records[kind].with_row_index().with_columns(month=_MONTH)
    late = rows.filter(pl.col("month") >= city.months[-24])
    faulty, months = plant(rows, late, random)
    twin = copy(city)
    twin.records = city.records | {kind: faulty.drop("index", "month")}
    return twin, months


def _lost_month(rows, late, random):
    month = random.choice(late["month"].unique().sort())
    return rows.filter(pl.col("month") != month), {month}


def _doubled_month(rows, late, random):
    month = random.choice(late["month"].unique().sort())
    return pl.concat([rows, rows.filter(month=month)]), {month}


def _tenfold(rows, late, random, column):
    """A number is chosen in proportion to its size, as a slip in a large one is what matters."""
    sizes = late[column].to_numpy()
    row = late.row(random.choice(len(sizes), p=sizes / sizes.sum()), named=True)
    return rows.with_columns(pl.col(column) * (1 + 9 * (pl.col("index") == row["index"]))), {row["month"]}


def _slip_in_a_tally(rows, late, random):
    return _tenfold(rows, late, random, "count")


def _slip_in_a_months_figure(rows, late, random):
    """In a register that gives each zone's month as one number."""
    totals = rows.group_by("month", "zone").agg(pl.sum("count")).sort("month", "zone").with_row_index()
    totals = totals.with_columns(date="month")
    return _tenfold(totals, totals.filter(pl.col("month") >= late["month"].min()), random, "count")


def _slip_in_a_count(rows, late, random):
    return _tenfold(rows, late, random, random.choice(_TALLIES))


def _stuck_counter(rows, late, random):
    """For seven of a team's working days."""
    own = late.filter(team=random.choice(late["team"].unique().sort()))
    days = own["date"].unique().sort()
    stuck = own.filter(pl.col("date").is_in(days.slice(random.integers(max(len(days) - 6, 1)), 7).implode()))
    is_stuck = pl.col("index").is_in(stuck["index"].implode())
    readings = (pl.when(is_stuck).then(stuck[name][0]).otherwise(name).alias(name) for name in _TALLIES)
    return rows.with_columns(readings), set(stuck["month"])


FAULTS = {
    "lost_month": ("releases", _lost_month),
    "doubled_month": ("releases", _doubled_month),
    "slip_in_a_tally": ("releases", _slip_in_a_tally),
    "slip_in_a_months_figure": ("releases", _slip_in_a_months_figure),
    "slip_in_a_teams_count": ("counters", _slip_in_a_count),
    "slip_in_a_routes_count": ("surveys", _slip_in_a_count),
    "stuck_counter": ("counters", _stuck_counter),
}


def seeded(cities, seed=0):
    """A copy of each city for each fault that it can have, named "FAULT NUMBER", and each copy's faulty months."""
    random = np.random.default_rng(seed)
    planted = {
        f"{fault} {number}": with_fault(city, fault, random)
        for fault, (kind, _) in FAULTS.items()
        for number, city in enumerate(cities.values())
        if kind in city.records
    }
    return {name: city for name, (city, _) in planted.items()}, {name: months for name, (_, months) in planted.items()}


def caught(study, months):
    """For each faulty city, whether a problem names a faulty month, and whether mail is held.

    A wide range is told under the latest month, whatever its cause, so it does not count.
    """
    problems, rows = study.results.problems.drop_nulls("month").filter(pl.col("check") != "wide_limits"), []
    for name, faulty in months.items():
        own = problems.filter(city=name).select("month", pl.coalesce("last_month", "month"), "severity").rows()
        found = {severity for first, last, severity in own if any(first <= month <= last for month in faulty)}
        rows.append((name, name.split()[0], bool(found), "blocking" in found))
    return pl.DataFrame(rows, ["city", "fault", "is_caught", "is_held"], orient="row")
