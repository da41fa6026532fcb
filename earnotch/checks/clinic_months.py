"""The register's months, each beside the limit that the programme's own rhythm makes plausible."""

import numpy as np
import polars as pl

from earnotch.checks.monthly_totals import MonthlyTotals
from earnotch.checks.rhythm import HABIT_MONTHS, LONG_HABIT_MONTHS, is_steady, unusual_gaps, worked_unrecorded
from earnotch.evaluation.city import City

_RELEASED = pl.col("released")
_EVEN_TALLIES = 12
"""So many even numbers in a row come by chance once in 4,000 months."""
_FEW_EVEN_TALLIES = 4
"""So many make a large month look doubled, though they would prove nothing alone."""
_UNEVEN_CV = 0.6
"""Of the months' releases, idle months included. Steady work has about 0.3, and drives 1 or more."""
_STILL_MATTERS = 0.05
"""Of the living marks."""


def clinic_tables(totals: MonthlyTotals) -> dict[str, pl.DataFrame]:
    tables = {"cities": _of_cities(totals), "records": _largest_records(totals), "totals": _monthly_rows(totals)}
    return {name: rows.with_columns(weight=totals.weight) for name, rows in tables.items()} | {
        "catches": _catches(totals)
    }


def _of_cities(totals: MonthlyTotals) -> pl.DataFrame:
    keys, is_unzoned = ["city", "month"], pl.col("zone").is_null()
    worked = totals.released.group_by(keys).agg(
        pl.sum("records", "released", "reused_tags"), unzoned_released=(_RELEASED * is_unzoned).sum()
    )
    seen = totals.seen.group_by(keys).agg(pl.sum("log_days"), unzoned_seen=(pl.col("seen") * is_unzoned).sum())
    grid = pl.concat(pl.DataFrame({"city": city.name, "month": np.array(city.months)}) for city in totals.cities)
    for part in (worked, seen):
        grid = grid.join(part, keys, "left", maintain_order="left").fill_null(0)
    for part in (_limits(totals), _doubling(totals)):
        grid = grid.join(part, keys, "left", maintain_order="left")
    may_be_doubled = (pl.col("even_tallies") >= _FEW_EVEN_TALLIES).fill_null(False)
    most = pl.when(may_be_doubled).then("most_usual").otherwise(pl.max_horizontal("most_usual", "most_in_a_drive"))
    is_judged = pl.col("usual").is_not_null() & _still_matters(totals, _RELEASED - pl.col("highest"))
    grid = grid.with_columns(most_expected=pl.when(is_judged).then(most))
    own = grid.partition_by("city", maintain_order=True)
    return pl.concat(_with_gaps(totals, city, months) for city, months in zip(totals.cities, own, strict=True))


def _still_matters(totals: MonthlyTotals, excess: pl.Expr) -> pl.Expr:
    """A month long past is worth a search only if its excess would still move the figure."""
    return (pl.col("month") >= totals.first_doubted) | (excess * totals.weight >= _STILL_MATTERS)


def _most_in_a_drive() -> pl.Expr:
    """A month is large when more days or zones were worked. A fault shows as more dogs for each than ever before.

    Where a month has one entry there are no days to go by, so uneven work may also be twice its next largest month.
    """
    a_day = (_RELEASED / pl.col("days")).filter(pl.col("days") > 0).top_k(2).min()
    months = pl.max("month") - pl.min("month") + 1
    is_uneven = (_RELEASED**2).sum() * months > (1 + _UNEVEN_CV**2) * _RELEASED.sum() ** 2
    return pl.max_horizontal(1.5 * a_day * pl.col("days"), 2 * is_uneven * _RELEASED.top_k(2).min()).over("city")


def _limits(totals: MonthlyTotals) -> pl.DataFrame:
    """Against the months with releases, so that a drive is compared with drives, and with its own zones' last ones."""
    earlier, later = _RELEASED.shift(1), _RELEASED.reverse().shift(3)
    in_place = earlier.rolling_median(12, min_samples=1).over("place_id").fill_null(_RELEASED)
    places = totals.released.filter(_RELEASED > 0).sort("place_id", "month").with_columns(by_zones=in_place)
    months = places.group_by("city", "month").agg(pl.sum("released", "by_zones", "days")).sort("city", "month")
    highest = pl.max_horizontal(earlier.rolling_max(13, min_samples=1), later.rolling_max(12, min_samples=1).reverse())
    months = months.with_columns(
        usual=earlier.rolling_median(12, min_samples=HABIT_MONTHS).over("city"),
        lowest=earlier.rolling_min(12, min_samples=HABIT_MONTHS).over("city"),
        highest=highest.over("city"),
    )
    usual = pl.col("usual")
    most = pl.max_horizontal(1.75 * usual, usual + 30, 1.25 * pl.col("highest"), 1.75 * pl.col("by_zones"))
    least = pl.min_horizontal(usual / 4, pl.col("lowest") / 2)
    return months.select(
        "city",
        "month",
        "usual",
        "highest",
        most_usual=most,
        most_in_a_drive=_most_in_a_drive(),
        least_expected=pl.when((pl.col("month") <= totals.last_complete) & (usual >= 40)).then(least),
    )


def _doubling(totals: MonthlyTotals) -> pl.DataFrame:
    """Records that were entered twice make every day's tally even, in every zone and for each sex."""
    tallies = (city.marts["clinic_records"].lazy().filter(pl.col("dogs") > 0) for city in totals.cities)
    days = (rows.group_by("place_id", "month", "date", "sex").agg(pl.sum("dogs")) for rows in tallies)
    odd = pl.concat(x.group_by("place_id", "month").agg(tallies=pl.len(), odd=(pl.col("dogs") % 2).sum()) for x in days)
    months = totals.placed(odd).group_by("city", "month").agg(pl.sum("tallies", "odd"))
    # Some programmes count in pairs or round to tens.
    is_chance = ((pl.col("odd") > 0).mean() > 0.5) & (pl.sum("odd") > 0.3 * pl.sum("tallies"))
    even = pl.when(is_chance.over("city") & (pl.col("odd") == 0)).then("tallies")
    return months.select("city", "month", even_tallies=even, most_even=_EVEN_TALLIES - 1)


def _with_gaps(totals: MonthlyTotals, city: City, months: pl.DataFrame) -> pl.DataFrame:
    """Adds `records_due`, and the dogs that may be `missing`. A declared silence is neither work nor rest."""
    released, records, log_days = (months[name].to_numpy() * 1.0 for name in ("released", "records", "log_days"))
    paused, lost = totals.declared(city, "pause"), totals.declared(city, "lost")
    is_due = (np.array(city.months) <= totals.last_complete) | (records > 0)
    judged = np.flatnonzero(is_due & ~(paused | lost).all(axis=0))
    dogs, is_active, missing = released[judged], records[judged] > 0, np.zeros(len(released))
    if is_active.any():
        a_month = dogs[is_active][-12:].mean()
        missing[judged[worked_unrecorded(is_active, log_days[judged])]] = a_month
        for gap in unusual_gaps(is_active):
            if gap.stop - gap.start >= 3 or is_steady(dogs, gap):
                missing[judged[gap]] = dogs[max(gap.start - 12, int(is_active.argmax())) : gap.start].mean()
    least = months["least_expected"].to_numpy().copy()
    for month in np.flatnonzero(released < least):
        if (paused | lost)[:, month].any() or not is_steady(released, slice(month, month + 1)):
            least[month] = np.nan
    return months.with_columns(
        records_due=(missing > 0) * 1,
        missing=missing,
        has_habit=is_active.sum() >= LONG_HABIT_MONTHS,
        least_expected=pl.Series(least, nan_to_null=True),
        ignored_loss=np.where(lost.any(axis=0), int(totals.settings.estimate.method != "joint"), 0),
    )


def _largest_records(totals: MonthlyTotals) -> pl.DataFrame:
    """A zone's largest tally of a day, and its total where one is given for the month, beside a `high` one for it."""
    dogs, kind = pl.col("dogs"), ["city", "is_total"]
    rows = totals.released.select("city", "month", "largest", "second", "total", zone="zone_name")
    tallies = rows.select("city", "zone", "month", "second", dogs="largest", is_total=False)
    rows = pl.concat([tallies, rows.select("city", "zone", "month", dogs="total", is_total=True)], how="diagonal")
    # Where a month has one entry, drives show only in the other months.
    is_alone = pl.col("second").fill_null(0) == 0
    # A drive may have just one day in this month, and the rest in the next.
    nearby = [pl.col("second").shift(step) for step in (-1, 0, 1)]
    own = pl.when(is_alone).then(dogs.top_k(2).min()).otherwise(pl.max_horizontal(dogs.median(), *nearby))
    high = pl.coalesce(
        pl.when(pl.len() > HABIT_MONTHS).then(own).over(*kind, "zone"),
        pl.when(pl.len() > 2 * HABIT_MONTHS).then(pl.max_horizontal(dogs.top_k(2).min(), "second")).over(kind),
    )
    rows = rows.filter(dogs > 0).sort(*kind, "zone", "month").with_columns(high=high)
    is_judged = _still_matters(totals, dogs - pl.col("high"))
    return rows.with_columns(most_expected=pl.when(is_judged).then(2 * pl.col("high") + 3))


def _monthly_rows(totals: MonthlyTotals) -> pl.DataFrame:
    """The totals that were given for a whole month, and the `daily` records that they may also cover."""
    daily = pl.col("dogs") - pl.col("total")
    covered = pl.when(pl.col("zone_name").is_null()).then(daily.sum().over("city", "month")).otherwise(daily)
    rows = totals.released.select("city", "month", "total", zone="zone_name", daily=covered)
    return rows.filter(pl.col("total") > 0).sort("city", "zone", "month")


def _catches(totals: MonthlyTotals) -> pl.DataFrame:
    """In a daily log whose days do not balance, dogs stay for some days, and so some cross the month's end."""
    rows = totals.by_place("monthly_catches", pl.sum("caught", "accounted_for", "days", "balanced_days"))
    is_lagged = (pl.col("days") >= 5) & (pl.col("balanced_days") * 2 < pl.col("days"))
    return rows.with_columns(
        zone="zone_name",
        imbalance=(pl.col("caught") - pl.col("accounted_for")).abs(),
        carried_over=is_lagged * pl.col("caught") / 4,
    ).sort("city", "zone", "month")
