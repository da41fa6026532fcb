"""Coverage and population from a count of collars or paint just after a vaccination campaign."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from earnotch.estimators.arrays import Floats
from earnotch.estimators.capture.two_samples import ENOUGH_RESIGHTINGS, require_resightings
from earnotch.estimators.counts.clusters import Design, Share
from earnotch.estimators.counts.households import Household, column, household_design
from earnotch.estimators.design.sample_sizes import coverage_sample_size
from earnotch.estimators.distributions import pooled, t_975
from earnotch.estimators.estimate import Z_95, CheckedEstimate, Estimate, log_limits, raised, require, require_counts
from earnotch.messages import Message

TARGET_COVERAGE = 0.7
_SPARE_DOSES = 0.1
_STRAY_SHARE = 0.1


@dataclass(frozen=True)
class VaccinationEstimate(CheckedEstimate):
    """The roaming dogs are a minimum and the coverage a maximum, as dogs easy to vaccinate are easy to see."""

    coverage: Share
    detection: float
    doses: int


@dataclass(frozen=True)
class Ownership:
    owned: Estimate
    owned_roaming: Estimate
    roaming: Estimate
    unowned: Estimate
    """Its estimate is negative where owners report more roaming dogs than the transects allow."""


def vaccination_coverage(seen: Sequence[int], resighted: Sequence[int]) -> Share:
    """The marked share of the dogs seen, from an entry for each transect, whose differences widen the limits."""
    require(len(seen) == len(resighted), Message("calculators.ragged_transects"))
    require_counts(*seen, *resighted)
    dogs, marked = np.array(seen, dtype=float), np.array(resighted, dtype=float)
    require((marked <= dogs).all(), Message("surveys.more_marked_than_seen"))
    require(dogs.any(), Message("surveys.none_seen"), "no_dogs_seen")
    share = Design.simple(int((dogs > 0).sum())).share(marked[dogs > 0], dogs[dogs > 0])
    assert share
    return share


def post_vaccination(
    marked: float,
    seen: Sequence[int],
    resighted: Sequence[int],
    days_after: Sequence[float] = (),
    vaccinated: int | None = None,
    target: float = TARGET_COVERAGE,
) -> VaccinationEstimate:
    """M / coverage (United Against Rabies 2026), where M is the marked dogs that roam in the area.

    `days_after` gives each transect's delay. Doses are the dogs `vaccinated` (by default M), plus those needed to
    reach `target`, plus a tenth.
    """
    coverage, again = vaccination_coverage(seen, resighted), sum(resighted)
    require_counts(marked, vaccinated or 0)
    require(0 < target <= 1, Message("calculators.bad_target"))
    require(marked > 0, Message("surveys.no_vaccinations"), "no_vaccinations")
    require(vaccinated is None or vaccinated >= marked, Message("surveys.more_marked_than_vaccinated"))
    require(len(days_after) in (0, len(seen)), Message("calculators.ragged_delays"))
    message = Message("surveys.more_seen_than_marked", seen=again, marked=marked)
    require(again <= marked, message, "more_seen_than_marked")
    require_resightings(again)
    size = marked / coverage.estimate
    early = sum(dogs for dogs, days in zip(seen, days_after, strict=False) if days < 1) / coverage.n
    late = sum(dogs for dogs, days in zip(seen, days_after, strict=False) if days > 3) / coverage.n
    return VaccinationEstimate(
        size,
        min(max(marked / coverage.upper, marked + coverage.n - again), size),
        marked / coverage.lower,
        coverage,
        again / marked,
        doses_needed(vaccinated or marked, marked, size, target),
        cautions=raised(
            survey_too_late=late > _STRAY_SHARE,
            survey_too_soon=early > _STRAY_SHARE,
            few_resightings=again < ENOUGH_RESIGHTINGS,
            few_dogs_seen=coverage.n < coverage_sample_size(size),
            no_replicates=np.count_nonzero(seen) == 1,
        ),
    )


def doses_needed(vaccinated: float, marked: float, population: float, target: float) -> int:
    return math.ceil(round((vaccinated + max(target * population - marked, 0)) * (1 + _SPARE_DOSES), 6))


def notes_dogs_outside(households: Sequence[Household]) -> bool:
    is_noted = [home.outside is not None for home in households if home.roaming]
    return sum(is_noted) > len(is_noted) / 2


def owned_and_unowned(
    marked_owned: float, marked_unowned: float, coverage: Share, households: Sequence[Household]
) -> Ownership:
    """Split a campaign's dogs by a household survey of its marks (after Matter et al. 2000, without their priors).

    Owned dogs are `marked_owned` over the marked share at home. The households also show how many of the marked roam,
    and those over `coverage` on the street are all roaming dogs. Owned and unowned ones must be equally easy to see,
    unless most households say which dogs were `outside`: then only those count as on the street (WSPA 2008).
    """
    answered = [home for home in households if home.dogs and home.marked is not None and home.roaming is not None]
    require(len(answered) > 1, Message("calculators.too_few_marked_at_home"), "no_answers")
    if is_timed := notes_dogs_outside(answered):
        answered = [home for home in answered if home.outside is not None]
    dogs, marked, roaming = (column(answered, name) for name in ("dogs", "marked", "roaming"))
    outside = column(answered, "outside") if is_timed else roaming
    require_resightings(min(float(marked @ outside) + marked_unowned, marked.sum(), coverage.estimate, marked_owned))
    design = household_design(answered)[0]
    street_cv = math.log(coverage.upper / coverage.lower) / (2 * Z_95)
    in_sight = marked * outside / dogs / coverage.estimate

    def scaled(at_home: Floats, extra: float = 0, on_street: float = 0) -> tuple[float, float, float]:
        ratio, variance, freedom = design.ratio(at_home, marked)
        variance, freedom = pooled([(marked_owned**2 * variance, freedom), ((on_street * street_cv) ** 2, math.inf)])
        return marked_owned * ratio + extra, math.sqrt(variance), t_975(freedom)

    def positive(value: float, se: float, quantile: float) -> Estimate:
        return Estimate(value, *log_limits(value, se / value if value else 0, quantile))

    extra = marked_unowned / coverage.estimate
    street = scaled(in_sight, extra)[0]
    gap, se, quantile = scaled(in_sight - outside, extra, street)
    return Ownership(
        positive(*scaled(dogs)),
        positive(*scaled(roaming)),
        positive(*scaled(in_sight + roaming - outside, extra, street)),
        Estimate(gap, max(gap - quantile * se, min(gap, 0)), gap + quantile * se),
    )
