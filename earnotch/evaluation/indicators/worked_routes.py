"""The routes that the programme works along against those that it leaves for comparison: `worked_routes.csv`.

Whole routes are worked or not, so the routes are the replicates. The change is each route against itself in the same
season, which takes out its length and its neighbourhood; the ratio of the two sides' changes then takes out whatever
the years did to both.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from earnotch.estimators.arrays import Flags, Floats, last_true, or_zero, over_window, ratio, tabulate
from earnotch.estimators.counts.replicates import Ratio, ratio_of_rows, t_95, welch_freedom
from earnotch.evaluation.counts import Counts, read_counts
from earnotch.evaluation.ear_notch.population import Population
from earnotch.evaluation.frames import Columns, frame, month_text

_STRAY = 0.05
"""Of the releases in the most worked zone. A zone with fewer is not being worked."""
_WANDERED = 0.1
"""Of the dogs seen. A zone with more notches and no releases has lost its register, and is no comparison."""


def worked_route_table(population: Population, surveys: Counts) -> pl.DataFrame:
    return frame(population.city.name, "worked_routes", *_rows(population, surveys))


def _rows(population: Population, surveys: Counts) -> Iterator[Columns]:
    """In the last window with counts on both sides."""
    city, window = population.city, population.estimation.window_months
    if len(surveys.route_zone) < 2:
        return
    sides = _sides(population, surveys)
    if not all(side.any() for side in sides):
        return

    def by_route(values: Floats, months: int = window) -> Floats:
        is_named, shape = surveys.route >= 0, (len(surveys.route_zone), surveys.shape[1])
        return over_window(tabulate(surveys.route[is_named], surveys.month[is_named], values[is_named], shape), months)

    def on_both(is_counted: Flags) -> Flags:
        return np.asarray(is_counted[sides[0]].any(axis=0) & is_counted[sides[1]].any(axis=0))

    each, km = np.ones(len(surveys.day)), or_zero(surveys.columns["km"])
    walks, adults, marked = by_route(each), by_route(surveys.columns["adults"]), by_route(surveys.columns["marked"])
    month = int(last_true(on_both(walks > 0) & (by_route(each, 1)[sides[0] | sides[1]] > 0).any(axis=0)))
    if month < 0:
        return

    def compared(indicator: str, top: Floats, bottom: Floats) -> Iterator[Columns]:
        taken = ((side & (bottom > 0))[:, None] for side in sides)
        a, b = (ratio_of_rows(top[:, None] * x, bottom[:, None] * x, indicator == "marked_share") for x in taken)
        if a.bottom[0] and b.bottom[0]:
            yield {"indicator": indicator, "month": month_text(city, month)} | _side_by_side(a, b)

    yield from compared("marked_share", marked[:, month], adults[:, month])
    yield from compared("adults_per_survey", adults[:, month], walks[:, month])
    yield from compared("dogs_per_km", by_route(surveys.columns["dogs"] * (km > 0))[:, month], by_route(km)[:, month])
    is_paired = on_both((adults > 0) & (walks[:, [month]] > 0))
    if (first := next((one for one in range(month % 12, month, 12) if is_paired[one]), None)) is not None:
        mean = or_zero(ratio(adults, walks))
        for row in compared("change", mean[:, month], mean[:, first] * (walks[:, month] > 0)):
            yield row | {"from_month": month_text(city, first)}


def _sides(population: Population, surveys: Counts) -> tuple[Flags, Flags]:
    """The worked routes, and the others. A route is what its last survey to say so says, or else what its zone is."""
    zones = surveys.shape[0]
    released = sum((layer.monthly.sum(axis=1) for layer in population.strata), np.zeros(zones))
    marked, seen = (np.bincount(surveys.zone, surveys.columns[name], zones) for name in ("marked", "adults"))
    is_worked = released > _STRAY * released[:-1].max()
    of_zone = np.select([is_worked, marked <= _WANDERED * seen], [1, 0], np.nan)
    of_zone[-1] = np.nan
    worked = of_zone[surveys.route_zone]
    if population.city.marts["route_walks"]["is_worked"].count():
        walks = read_counts(population.city, "route_walks", (), ("is_worked",))
        said = np.flatnonzero(np.isfinite(walks.columns["is_worked"]))[::-1]
        routes, latest = np.unique(walks.route[said], return_index=True)
        worked[routes] = walks.columns["is_worked"][said[latest]]
    return worked == 1, worked == 0


def _side_by_side(a: Ratio, b: Ratio) -> Columns:
    """The limits of their ratio are on the log scale, with Welch's degrees of freedom."""
    columns: Columns = {}
    for name, side in (("worked", a), ("comparison", b)):
        lower, upper = side.limits()
        columns |= {name: side.value, f"{name}_lower": lower, f"{name}_upper": upper, f"{name}_routes": side.replicates}
    first, second = (ratio(side.variance, side.value**2) for side in (a, b))
    freedom = welch_freedom(first, a.replicates - 1, second, b.replicates - 1)
    value, spread = ratio(a.value, b.value), np.exp(t_95(freedom) * np.sqrt(first + second))
    verdict = "higher" if value[0] > spread[0] else "lower" if value[0] * spread[0] < 1 else "unclear"
    return columns | {"ratio": value, "lower": value / spread, "upper": value * spread, "verdict": verdict}
