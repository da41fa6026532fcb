"""A city's records and settings, as the joint model takes them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import polars as pl

from earnotch.core.months import parse_month
from earnotch.core.names import zone_key
from earnotch.estimators.arrays import Flags, Floats, Ints, ratio, tabulate
from earnotch.estimators.ear_notch.joint.records import (
    ANYWHERE,
    Declared,
    Event,
    PriorKnowledge,
    Records,
    Releases,
    Removals,
    Routes,
    StreetCounts,
)
from earnotch.evaluation.city import City
from earnotch.evaluation.counts import Counts, read_counts
from earnotch.evaluation.ear_notch.marks import daily_marks, month_starts, rule_for
from earnotch.evaluation.ear_notch.survival import Evidence, death_rates, source_used
from earnotch.evaluation.register import AGES, SEXES, Register
from earnotch.evaluation.surveys.totals import sizes
from earnotch.settings import Settings, estimation
from earnotch.settings.estimation import Period, Silence, SurvivalRule

MONTHS_AHEAD = 12
"""How long after a city's last count it is still given a figure."""
_MEASURES = ("street_km", "people", "households", "km2")
_Declared = TypeVar("_Declared", bound=Silence | estimation.Event)
_MOSTLY_UNZONED = 0.8
_UNKNOWN_SURVIVAL_SE = 0.2
_SAME_LENGTH, _MISTYPED_LENGTH = 1.15, 5


def lacks_zones(city: City, sightings: Counts) -> bool:
    """Whether the last year's counts are nearly all without a zone, so that only the whole city can be fitted."""
    seen = sightings.total("marked", "unmarked")
    seen *= sightings.month > sightings.month[seen > 0].max(initial=0) - MONTHS_AHEAD
    return bool(seen @ (sightings.zone == len(city.zones)) > _MOSTLY_UNZONED * seen.sum())


def records_of(
    register: Register,
    sightings: Counts,
    settings: Settings,
    evidence: dict[str, Evidence],
    is_pooled: bool,
    surveyed: int,
) -> Records:
    """They end `MONTHS_AHEAD` after the last count, or after the month `surveyed`."""
    city = register.city
    walks = read_counts(city, "route_walks", ("walks", "adults"), ("km", "is_worked"))
    counts = _street_counts(sightings, walks)
    if is_pooled or city.is_pooled:
        counts = replace(counts, zone=0 * counts.zone)
    else:
        # With no zone, a marked share cannot be set against any marks, but a route's numbers still show the trend.
        counts = counts.take((counts.zone < len(city.zones)) | (counts.walks > 0))
        counts = replace(counts, zone=np.where(counts.zone < len(city.zones), counts.zone, ANYWHERE))

    starts = month_starts(city)
    starts = starts[
        : max(int(np.searchsorted(starts, counts.day.max(initial=0), side="right")), surveyed + 1) + MONTHS_AHEAD + 1
    ]
    rules = settings.survival if source_used(evidence, settings.estimate) == "setting" else ()
    releases = tuple(
        replace(part, daily=(part.daily.sum(axis=0, keepdims=True) if is_pooled else part.daily)[:, : starts[-1]])
        for part in _releases(register, rules)
    )
    removals, by_size = _removals(register, len(starts) - 1, is_pooled), None if is_pooled else _sizes(city, settings)
    return Records(starts, releases, counts, death_rates(evidence), removals, _routes(walks), by_size)


def prior_knowledge(city: City, settings: Settings, evidence: dict[str, Evidence], is_pooled: bool) -> PriorKnowledge:
    chosen, key = settings.estimate, settings.city_key(city.name)
    rule = rule_for(settings.survival, city.name, None, None)
    survival = rule.survival if rule else chosen.survival
    se = chosen.survival_se if "survival_se" in chosen.model_fields_set else None
    if source_used(evidence, chosen) != "setting":
        survival, se = PriorKnowledge.survival, _UNKNOWN_SURVIVAL_SE
    is_complete = chosen.register_complete
    if isinstance(is_complete, tuple):
        is_complete = key in map(settings.city_key, is_complete) or None
    declared = []
    for silence in concerning(city, settings, settings.estimate.silence):
        zones = zones_of(silence, city, settings)
        if is_pooled or city.is_pooled:
            # One zone's pause is no silence of the whole city, but its lost records are the city's too.
            zones = np.array([silence.zone is None or silence.cause == "lost"])
        declared.append(Declared(zones, *_days(city, silence), silence.cause == "lost"))
    events = [
        Event(
            np.ones(1, dtype=bool) if is_pooled or city.is_pooled else zones_of(one, city, settings),
            *_days(city, one),
            one.cause,
        )
        for one in concerning(city, settings, settings.estimate.event)
    ]
    return PriorKnowledge(survival, se, is_complete, tuple(declared), tuple(events))


def concerning(city: City, settings: Settings, declared: Sequence[_Declared]) -> list[_Declared]:
    key = settings.city_key(city.name)
    return [one for one in declared if settings.city_key(one.city or city.name) == key]


def zones_of(declared: Silence | estimation.Event, city: City, settings: Settings) -> Flags:
    """Every zone, if it names none."""
    keys = {key_of(zone, city, settings) for zone in declared.zones}
    return np.array([zone_key(zone) in keys or not keys for zone in city.zones])


def key_of(zone: str, city: City, settings: Settings) -> str:
    aliases = {zone_key(alias): name for alias, name in settings.city_named(city.name).zone_aliases.items()}
    return zone_key(aliases.get(zone_key(zone), zone))


def _days(city: City, period: Period) -> tuple[int, int]:
    """Its first, and the one after its last."""
    months = np.array([city.months.start, parse_month(period.first), parse_month(period.last) + 1])
    start, stop = np.diff(months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)).cumsum()
    return int(start), int(stop)


def _releases(register: Register, rules: tuple[SurvivalRule, ...]) -> list[Releases]:
    """At least one part."""
    kinds = []
    for sex in SEXES:
        for age in AGES:
            rule = rule_for(rules, register.city.name, sex, age)
            kinds.append((age or "adult", rule.survival if rule else None, bool(rule and rule.age)))
    distinct = list(dict.fromkeys(kinds))
    kind: Ints = np.array([distinct.index(each) for each in kinds])[register.sex * len(AGES) + register.age]
    present = np.unique(kind[register.is_new_mark]).tolist() or [len(distinct) - 1]
    return [Releases(daily_marks(register, kind == number), *distinct[number]) for number in present]


def _removals(register: Register, months: int, is_pooled: bool) -> Removals | None:
    """A dog that the register has as adopted never became a mark, so it takes none off."""
    rows = register.city.mart("monthly_removals").filter(pl.col("month").is_between(0, months - 1))
    if rows.is_empty():
        return None
    shape = len(register.city.zones) + 1, months
    dogs, examined, marked, doubtful = (
        tabulate(rows["zone"].to_numpy() % shape[0], rows["month"].to_numpy(), rows[name].to_numpy(), shape)
        for name in ("dogs", "examined", "marked", "may_be_adopted")
    )
    adopted = register.monthly(register.has_outcome("adopted") & ~register.has_procedure("recaptured"))[:, :months]
    twice = np.minimum(doubtful[:-1], adopted[:-1])
    twice = np.vstack([twice, np.minimum(doubtful[-1], adopted.sum(axis=0) - twice.sum(axis=0))])
    known = np.minimum(twice, marked)
    parts = dogs, np.minimum(examined + twice - known, dogs), marked - known
    return Removals(*(np.vstack([part.sum(axis=0), 0 * part[0]]) if is_pooled else part for part in parts))


def _routes(walks: Counts) -> Routes:
    """A route that the programme came to work later is what it was when it was last walked."""
    columns = {"route": walks.route, "day": walks.day, "km": walks.columns["km"], "worked": walks.columns["is_worked"]}
    rows = pl.DataFrame(columns, nan_to_null=True).sort("day").group_by("route")
    routes = rows.agg(pl.median("km"), pl.col("worked").drop_nulls().last()).sort("route")
    return Routes(routes["km"].to_numpy(), routes["worked"].to_numpy())


def _sizes(city: City, settings: Settings) -> Floats | None:
    """By the measure that most zones have: streets before people, households and area."""
    keys, areas = list(map(zone_key, city.zones)), settings.areas_of(city.name)
    given = [{zone_key(name): size for name, size in sizes(areas, measure).items()} for measure in _MEASURES]
    best = max(given, key=lambda known: sum(key in known for key in keys))
    return np.array([best.get(key, np.nan) for key in keys], dtype=np.float64) if best else None


def _street_counts(sightings: Counts, walks: Counts) -> StreetCounts:
    """The dogs seen, for their marked share, and then the walks of named routes, for their numbers."""
    none_seen, not_walked = np.zeros(len(walks.day)), np.zeros(len(sightings.day))
    counts = StreetCounts(
        zone=np.append(sightings.zone, walks.zone),
        day=np.append(sightings.day, walks.day),
        seen=np.append(sightings.total("marked", "unmarked"), none_seen),
        marked=np.append(sightings.total("marked"), none_seen),
        is_survey=np.append(sightings.is_survey, walks.is_survey),
        route=np.append(sightings.route, walks.route),
        adults=np.append(not_walked, walks.total("adults")),
        walks=np.append(not_walked, walks.total("walks") * _relative_lengths(walks)),
        observer=np.append(np.full(len(sightings.day), -1), walks.observer),
    )
    return counts.take(counts.seen + counts.walks > 0)


def _relative_lengths(walks: Counts) -> Floats:
    """Each walk against its route's usual length. A small difference is the GPS, and a huge one a slip of the pen."""
    lengths = pl.DataFrame({"route": walks.route, "km": walks.columns["km"]}, nan_to_null=True)
    relative = lengths.select(pl.col("km") / pl.col("km").median().over("route"))["km"].to_numpy()
    apart = np.maximum(relative, ratio(1, relative))
    return np.where((apart > _SAME_LENGTH) & (apart < _MISTYPED_LENGTH), relative, 1)
