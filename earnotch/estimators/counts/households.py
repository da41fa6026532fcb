"""Owned dogs from a household survey, by either of the extrapolations of United Against Rabies 2026."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from earnotch.estimators.arrays import Floats, Ints
from earnotch.estimators.counts.block_counts import ENOUGH_UNITS
from earnotch.estimators.counts.clusters import Design, Share
from earnotch.estimators.distributions import t_975
from earnotch.estimators.estimate import CheckedEstimate, Estimate, log_limits, raised, require, require_counts
from earnotch.messages import Message

Basis = Literal["households", "people"]
_HIGH_NON_RESPONSE = 0.2


@dataclass(frozen=True)
class Household:
    """None is not known; a household whose `dogs` is None did not respond."""

    dogs: int | None
    people: int | None = None
    roaming: int | None = None
    vaccinated: int | None = None
    marked: int | None = None
    """Dogs that wear the collar or paint of a vaccination campaign."""
    stratum: str = ""
    cluster: Hashable = None
    """The village or block that was drawn. None where households were drawn one by one."""
    weight: float = 1
    """The households that this one stands for, relative to the others in its stratum."""
    barriers: tuple[str, ...] = ()
    outside: int | None = None
    """Those of its roaming dogs that were on the street at the time of the visit."""


@dataclass(frozen=True)
class HouseholdIndicators:
    dogs_per_household: Share
    owning_share: Share | None
    roaming_share: Share | None
    vaccinated_share: Share | None
    non_response_share: Share | None
    barriers: dict[str, Share]
    """Of the households that named any barrier to vaccination, the share that named each; commonest first."""


@dataclass(frozen=True)
class HouseholdEstimate(CheckedEstimate):
    """The estimate is of owned dogs."""

    basis: str
    se: float
    people_per_dog: float
    owned_roaming: Estimate | None
    indicators: HouseholdIndicators
    owned_outside: Estimate | None = None
    """Owned dogs on the street at the hour of the visits."""
    owned_indoors: Estimate | None = None
    """Owned dogs that roam but were at home then, which a count at that hour misses."""


def household_survey(
    households: Sequence[Household], totals: Mapping[str, float], basis: Basis = "households"
) -> HouseholdEstimate:
    """In each stratum, dogs per household (or per person) times its households (or people) in `totals`.

    The variance is that between clusters, less the share of the stratum that was visited. Limits are on the log scale.
    """
    answered = [home for home in households if home.dogs is not None and (basis == "households" or home.people)]
    unanswered = Message("surveys.no_dogs_given" if basis == "households" else "surveys.no_people_given")
    require(answered, unanswered, "no_answers")
    size = column(answered, "people") if basis == "people" else np.ones(len(answered))
    design, is_lone = household_design(answered)
    names, dogs = list(dict.fromkeys(home.stratum for home in answered)), column(answered, "dogs")
    weight, scores, unvisited = design.weight.copy(), dogs.copy(), np.ones(len(dogs))
    for name in dict.fromkeys([*names, *totals]):
        named = {"stratum": name, "units": units_of(basis)}
        require(name in totals, Message("surveys.no_total_in" if name else "surveys.no_total", **named), "no_total")
        message = Message("surveys.none_answered_in" if name else "surveys.none_answered", **named)
        require(name in names, message, "unsampled_stratum")
        own = design.stratum == names.index(name)
        message = Message("surveys.exceeds_total_in" if name else "surveys.exceeds_total", total=totals[name], **named)
        require(size[own].sum() <= totals[name] < math.inf, message, "sample_exceeds_total")
        weight[own] *= totals[name] / (weight[own] @ size[own])
        unvisited[own] = math.sqrt(1 - size[own].sum() / totals[name])
    design = replace(design, weight=weight)
    total = float(weight @ dogs)
    require(total > 0, Message("surveys.none_owned"), "no_dogs_seen")
    for number in range(len(names)):
        own = design.stratum == number
        scores[own] -= size[own] * (weight[own] @ dogs[own]) / (weight[own] @ size[own])

    def expanded(value: float, scores: Floats) -> tuple[Estimate, float]:
        variance, freedom = design.variance(scores * unvisited)
        # Clusters that happen to agree exactly give no limits, unless every household was visited.
        se = math.sqrt(variance) if variance > 1e-12 * value**2 or not unvisited.any() else math.nan
        return Estimate(value, *log_limits(value, se / value, t_975(freedom))), se

    def among(some: Floats) -> Estimate | None:
        found = design.share(some, dogs)
        if not found or not found.estimate:
            return found and Estimate(0, 0, total * found.upper)
        share, scale = found.estimate, total / float(weight @ (dogs * ~np.isnan(some)))
        return expanded(total * share, share * scores + scale * np.nan_to_num(some - share * dogs))[0]

    owned, se = expanded(total, scores)
    indicators = household_indicators(households, totals, basis)
    roaming, outside = column(answered, "roaming"), column(answered, "outside")
    refusals = indicators.non_response_share
    return HouseholdEstimate(
        total,
        owned.lower,
        owned.upper,
        basis,
        se,
        design.ratio(column(answered, "people"), dogs)[0],
        among(roaming),
        indicators,
        among(outside),
        among(roaming - outside),
        cautions=raised(
            no_replicates=is_lone,
            high_non_response=refusals and refusals.estimate > _HIGH_NON_RESPONSE,
            few_units=design.cluster.max() + 1 < ENOUGH_UNITS,
        ),
    )


def units_of(basis: Basis) -> Message:
    return Message(f"surveys.units_{basis}")


def household_indicators(
    households: Sequence[Household], totals: Mapping[str, float] | None = None, basis: Basis = "households"
) -> HouseholdIndicators:
    """Shares need no totals. With them, each stratum counts by its size rather than by its share of the sample."""
    answered = [home for home in households if home.dogs is not None]
    require(answered, Message("surveys.no_dogs_given"), "no_answers")
    design = weighted_design(answered, totals, basis)
    dogs, ones = column(answered, "dogs"), np.ones(len(answered))
    mean = design.rate(dogs, ones)
    assert mean
    named = Counter(barrier for home in answered for barrier in dict.fromkeys(home.barriers))
    any_named = np.array([bool(home.barriers) for home in answered], dtype=float)
    barriers = {
        barrier: design.share(np.array([barrier in home.barriers for home in answered], dtype=float), any_named)
        for barrier, _ in named.most_common(20)
    }
    is_silent = np.isnan(column(households, "dogs")).astype(np.float64)
    return HouseholdIndicators(
        mean,
        design.share(np.minimum(dogs, 1), ones),
        design.share(column(answered, "roaming"), dogs),
        design.share(column(answered, "vaccinated"), dogs),
        household_design(households)[0].share(is_silent, np.ones(len(households))),
        {barrier: share for barrier, share in barriers.items() if share},
    )


def weighted_design(answered: Sequence[Household], totals: Mapping[str, float] | None, basis: Basis) -> Design:
    design = household_design(answered)[0]
    if totals:
        size = column(answered, "people") if basis == "people" else np.ones(len(answered))
        for number, name in enumerate(dict.fromkeys(home.stratum for home in answered)):
            own = design.stratum == number
            design.weight[own] *= totals[name] / (design.weight[own].sum() * np.nanmean(size[own]))
    return design


def column(households: Sequence[Household], name: str) -> Floats:
    """NaN where not known. A household with no dogs has none of any sort."""
    values = np.array([getattr(home, name) for home in households], dtype=float)
    require_counts(np.nanmin(values, initial=0), np.nanmax(values, initial=0))
    if name in ("roaming", "vaccinated", "marked", "outside"):
        dogs = column(households, "dogs")
        require(not (values > dogs).any(), Message(f"surveys.too_many_{name}"))
        values[dogs == 0] = 0
    return values


def household_design(households: Sequence[Household]) -> tuple[Design, bool]:
    """Also whether some stratum has a single cluster. Its households then stand in for clusters."""
    require(all(0 < home.weight < math.inf for home in households), Message("surveys.bad_weight"))
    keys = [(home.stratum, i if home.cluster is None else (home.cluster,)) for i, home in enumerate(households)]
    clusters = Counter(stratum for stratum, _ in set(keys))
    cluster = _numbered([key if clusters[key[0]] > 1 else i for i, key in enumerate(keys)])
    stratum = _numbered([home.stratum for home in households])
    return Design(stratum, cluster, column(households, "weight")), 1 in clusters.values()


def _numbered(keys: Sequence[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
