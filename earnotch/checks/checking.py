"""Every problem that a month's run reports: those of the files, and what the plausibility checks find."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import polars as pl

from earnotch.checks.clinic_months import clinic_tables
from earnotch.checks.implausible import implausible_months
from earnotch.checks.monthly_totals import MonthlyTotals
from earnotch.checks.outputs import faulty_tables
from earnotch.checks.street_months import street_tables
from earnotch.core.months import month_of
from earnotch.core.names import name_key, zone_key
from earnotch.evaluation.city import City, Tables
from earnotch.evaluation.results import Results
from earnotch.messages import Message
from earnotch.messages.problems import PROBLEM_SCHEMA, Problem, problem_table, reworded
from earnotch.settings import Settings
from earnotch.settings.checks import Acceptance
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import Warehouse
from earnotch.uploads.pulls import failure_of, pull_records
from earnotch.values.places import Gazetteer
from earnotch.values.spelling import Usage, misspelt_cities, misspelt_zones
from earnotch.values.unmatched import places_apart

_USAGE = {
    "size": pl.sum("dogs") + pl.sum("seen"),
    "file": pl.first("file"),
    "sheet": pl.first("sheet"),
    "row": pl.first("first_row"),
    "has_releases": pl.col("dogs").count() > 0,
    "has_sightings": pl.col("seen").count() > 0,
}


def check_cities(
    cities: Sequence[City], tables: Mapping[str, Tables], settings: Settings, gazetteer: Gazetteer, month: int
) -> dict[str, Tables]:
    """For each city, its `problems` and its name's `usage`. Neither depends on which cities are checked with it."""
    problems, usage = faulty_tables(tables.values()), pl.DataFrame(schema={"city": pl.String})
    faulty = {problem.city for problem in problems}
    if sound := [city for city in cities if city.name not in faulty]:
        totals = MonthlyTotals(sound, tables, settings, last_complete_month(settings, month))
        places = totals.sizes().filter(pl.any_horizontal(pl.col("dogs", "seen").is_not_null())).sort("place_id")
        problems += implausible_months(clinic_tables(totals) | street_tables(totals), totals.first_recent)
        problems += _doubtful_zones(places, gazetteer)
        usage = places.group_by("city").agg(**_USAGE)
    return {
        city.name: {
            "problems": problem_table(problem for problem in problems if problem.city in (city.name, None)),
            "usage": usage.filter(city=city.name),
        }
        for city in cities
    }


def last_complete_month(settings: Settings, month: int) -> int:
    """The last month whose records are due. It is all that the checks take from the clock."""
    return min(month, month_of(settings.programme.today()) - 1)


def across_cities(checked: Mapping[str, Tables], gazetteer: Gazetteer) -> list[Problem]:
    """Every city's own problems, and then the names of cities that look like slips for others."""
    own = dict.fromkeys(
        Problem.from_row(row) for found in checked.values() for row in found["problems"].iter_rows(named=True)
    )
    used = [Usage(*row) for found in checked.values() for row in found["usage"].iter_rows()]
    return [*own, *misspelt_cities(used, gazetteer.cities())]


def _doubtful_zones(places: pl.DataFrame, gazetteer: Gazetteer) -> Iterator[Problem]:
    zoned = places.filter(pl.col("zone_name") == pl.col("zone")).group_by("city", "zone").agg(**_USAGE)
    for (city,), zones in zoned.sort("city").group_by("city", maintain_order=True):
        used = [Usage(*row[1:]) for row in zones.iter_rows()]
        yield from misspelt_zones(city, used, gazetteer.zones(city))
        yield from places_apart(city, used)


def open_problems(warehouse: Warehouse, settings: Settings, found: Sequence[Problem] = ()) -> pl.DataFrame:
    """With `cities`: those that each problem concerns, or null where it may concern any."""
    problems = pl.concat([problem_table(found), warehouse.table("open_problems")], how="diagonal")
    concerned = pl.when(pl.col("city").is_not_null()).then(pl.concat_list("city")).otherwise("cities")
    problems = reworded(problems.select(*PROBLEM_SCHEMA, cities=concerned), pl.col("message").is_null())
    for acceptance in settings.checks.accept:
        is_accepted = (pl.col("severity") == "blocking") & _is_covered(problems, acceptance, settings)
        problems = reworded(problems, is_accepted, partial(_accepted, acceptance.reason))
        problems = problems.with_columns(severity=pl.when(is_accepted).then(pl.lit("warning")).otherwise("severity"))
    return problems


def _accepted(reason: str | None, problem: Message) -> Message:
    if reason:
        return Message("common.accepted_because", problem=problem, reason=reason.rstrip("."))
    return Message("common.accepted", problem=problem)


def _is_covered(problems: pl.DataFrame, acceptance: Acceptance, settings: Settings) -> pl.Expr:
    def spellings(names: pl.Series, wanted: str, key: Callable[[str], str] = name_key) -> pl.Series:
        found = [name for name in names.unique().drop_nulls() if key(name) == key(wanted)]
        return pl.Series(found, dtype=pl.String).implode()

    conditions = [pl.col("check") == acceptance.check]
    if acceptance.city:
        cities = spellings(problems["cities"].explode(), settings.city_named(acceptance.city).name)
        conditions.append(pl.col("cities").list.eval(pl.element().is_in(cities)).list.any())
    if acceptance.zone:
        conditions.append(pl.col("zone").is_in(spellings(problems["zone"], acceptance.zone, zone_key)))
    if acceptance.month:
        conditions.append(pl.lit(acceptance.month).is_between("month", "last_month"))
    if acceptance.file:
        conditions.append(("/" + pl.col("file")).str.ends_with(f"/{acceptance.file.removeprefix('inbox/')}"))
    return pl.all_horizontal(conditions)


def with_sources_down(workspace: Workspace, results: Results) -> Results:
    settings, records, rows = workspace.settings, pull_records(workspace), []
    for source in settings.source:
        record = records.get(source.name)
        if not record or not (failure := failure_of(record)):
            continue
        fed = set(results.inputs.filter(file=source.file)["city"])
        used = Message("checks.records_as_last_read" if fed else "checks.records_not_counted")
        if fed and record["read_at"]:
            used = Message("checks.records_as_read_on", date=record["read_at"][:10])
        named = settings.city_key(settings.layout_for(source.file).constants.get("city", ""))
        cities = [city for city in results.cities if city in fed or settings.city_key(city) == named]
        message = Message("checks.source_down", source=source.name, reason=failure, records=used)
        problem = Problem("warning", "source_down", message, source.file, value=source.name)
        rows.append(problem_table([problem]).with_columns(cities=pl.Series([cities or None], dtype=pl.List(pl.String))))
    return replace(results, problems=pl.concat([*rows, results.problems], how="diagonal_relaxed")) if rows else results
