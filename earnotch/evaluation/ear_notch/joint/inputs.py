"""A city's records and settings, as the joint model takes them."""

from dataclasses import replace

import numpy as np
import polars as pl

from earnotch.core.months import parse_month
from earnotch.core.names import zone_key
from earnotch.estimators.arrays import Flags, Floats, Ints, ratio
from earnotch.estimators.ear_notch.joint.records import (
    ANYWHERE,
    Declared,
    PriorKnowledge,
    Records,
    Releases,
    StreetCounts,
)
from earnotch.evaluation.city import City
from earnotch.evaluation.counts import Counts, read_counts
from earnotch.evaluation.ear_notch.marks import daily_marks, month_starts, rule_for
from earnotch.evaluation.ear_notch.survival import Evidence, death_rates, source_used
from earnotch.evaluation.register import AGES, SEXES, Register
from earnotch.settings import Settings
from earnotch.settings.estimation import Silence, SurvivalRule

MONTHS_AHEAD = 12
"""How long after a city's last count it is still given a figure."""
_MOSTLY_UNZONED = 0.8
_UNKNOWN_SURVIVAL_SE = 0.2
_SAME_LENGTH, _MISTYPED_LENGTH = 1.15, 5


def lacks_zones(city: City, sightings: Counts) -> bool:
    """Whether the last year's counts are nearly all without a zone, so that only the whole city can be fitted."""
    seen = sightings.total("marked", "unmarked")
    seen *= sightings.month > sightings.month[seen > 0].max(initial=0) - MONTHS_AHEAD
    return bool(seen @ (sightings.zone == len(city.zones)) > _MOSTLY_UNZONED * seen.sum())


def records_of(
    register: Register, sightings: Counts, settings: Settings, evidence: dict[str, Evidence], is_pooled: bool
) -> Records | None:
    """None if no adult was seen. Records end `MONTHS_AHEAD` after the last count."""
    city = register.city
    counts = _street_counts(city, sightings)
    if is_pooled or city.is_pooled:
        counts = replace(counts, zone=0 * counts.zone)
    else:
        # With no zone, a marked share cannot be set against any marks, but a route's numbers still show the trend.
        counts = counts.take((counts.zone < len(city.zones)) | (counts.walks > 0))
        counts = replace(counts, zone=np.where(counts.zone < len(city.zones), counts.zone, ANYWHERE))
    if not counts.seen.any():
        return None
    starts = month_starts(city)
    starts = starts[: np.searchsorted(starts, counts.day.max(), side="right") + MONTHS_AHEAD + 1]
    rules = settings.survival if source_used(evidence, settings.estimate) == "setting" else ()
    releases = tuple(
        replace(part, daily=(part.daily.sum(axis=0, keepdims=True) if is_pooled else part.daily)[:, : starts[-1]])
        for part in _releases(register, rules)
    )
    return Records(starts, releases, counts, death_rates(evidence))


def prior_knowledge(city: City, settings: Settings, evidence: dict[str, Evidence], is_pooled: bool) -> PriorKnowledge:
    estimation, key = settings.estimate, settings.city_key(city.name)
    rule = rule_for(settings.survival, city.name, None, None)
    survival = rule.survival if rule else estimation.survival
    se = estimation.survival_se if "survival_se" in estimation.model_fields_set else None
    if source_used(evidence, estimation) != "setting":
        survival, se = PriorKnowledge.survival, _UNKNOWN_SURVIVAL_SE
    is_complete = estimation.register_complete
    if isinstance(is_complete, tuple):
        is_complete = key in map(settings.city_key, is_complete) or None
    declared = []
    for silence in silences_in(city, settings):
        zones = zones_of(silence, city, settings)
        start, stop = (
            _day(city, parse_month(month) + after) for after, month in enumerate((silence.first, silence.last))
        )
        if is_pooled or city.is_pooled:
            # One zone's pause is no silence of the whole city, but its lost records are the city's too.
            zones = np.array([silence.zone is None or silence.cause == "lost"])
        declared.append(Declared(zones, start, stop, silence.cause == "lost"))
    return PriorKnowledge(survival, se, is_complete, tuple(declared))


def silences_in(city: City, settings: Settings) -> list[Silence]:
    key = settings.city_key(city.name)
    return [silence for silence in settings.estimate.silence if settings.city_key(silence.city or city.name) == key]


def zones_of(silence: Silence, city: City, settings: Settings) -> Flags:
    if silence.zone is None:
        return np.ones(len(city.zones), dtype=bool)
    aliases = {zone_key(alias): zone for alias, zone in settings.city_named(city.name).zone_aliases.items()}
    key = zone_key(aliases.get(zone_key(silence.zone), silence.zone))
    return np.array([zone_key(zone) == key for zone in city.zones])


def _day(city: City, month: int) -> int:
    first, wanted = np.array([city.months.start, month]).astype("datetime64[M]").astype("datetime64[D]")
    return int((wanted - first).astype(np.int64))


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


def _street_counts(city: City, sightings: Counts) -> StreetCounts:
    """The dogs seen, for their marked share, and then the walks of named routes, for their numbers."""
    walks = read_counts(city, "route_walks", ("walks", "adults"), ("km",))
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
