"""For each zone, how much of its latest vaccination campaign's coverage is left, and when the next is due."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from earnotch.core.months import month_label, month_of
from earnotch.core.names import natural_order
from earnotch.estimators import Estimate
from earnotch.estimators.counts.coverage_decay import LONGEST_WAIT, assumed_turnover, coverage_decay
from earnotch.estimators.counts.vaccination_surveys import doses_needed
from earnotch.evaluation.city import City
from earnotch.evaluation.surveys.builder import Scope, SurveyTableBuilder, with_limits
from earnotch.evaluation.surveys.comparison import NotchEstimates
from earnotch.evaluation.surveys.rounds import by_zone, runs
from earnotch.evaluation.surveys.vaccination import Campaign
from earnotch.settings import Settings

_ROUND_DAYS = 183
"""No dog is vaccinated twice in so short a time, so a campaign that moves from site to site counts as one."""
_FEWEST_DOGS = 30


@dataclass(frozen=True)
class _Round:
    month: int
    vaccinated: int
    basis: str = "none"
    coverage: Estimate | None = None
    dogs: Estimate | None = None
    roaming_share: float = 1
    """Of the dogs vaccinated."""


def add_campaigns(
    builder: SurveyTableBuilder,
    city: City,
    register: pl.DataFrame,
    assessed: Mapping[str | None, list[Campaign]],
    notches: NotchEstimates,
    settings: Settings,
) -> None:
    turnover, source = _turnover(builder, settings)
    records = dict(by_zone(register)) if register.height else {}
    if list(assessed) == [None] and records:
        records = {None: register}
    for zone in sorted({*records, *assessed}, key=lambda name: natural_order(name or "")):
        if zone is None and len({*records, *assessed}) > 1:
            continue
        latest, counted_on = _counted(assessed.get(zone, []))
        later = records[zone].filter(pl.col("date") > counted_on) if zone in records else pl.DataFrame()
        for run in runs(later, _ROUND_DAYS, _ROUND_DAYS) if later.height else ():
            found = _uncounted(run, latest, notches, zone)
            if not latest or _renews(found, latest, turnover):
                latest = found
        if latest:
            _add(builder, zone, latest, city.months[-1], turnover, source, settings)


def _turnover(builder: SurveyTableBuilder, settings: Settings) -> tuple[Estimate, str]:
    if (given := settings.surveys.turnover) is not None:
        return assumed_turnover(given), "setting"
    for row in reversed(builder.rows["households"]):
        if row["indicator"] == "turnover" and not row["zone"] and row["n"] >= _FEWEST_DOGS:
            return Estimate(row["value"], row["lower"], row["upper"]), "households"
    return assumed_turnover(1 - settings.estimate.survival), "survival"


def _counted(campaigns: list[Campaign]) -> tuple[_Round | None, date]:
    """The latest campaign whose coverage was counted in the street, and the last day of that count."""
    for campaign in reversed(campaigns):
        if isinstance(campaign.coverage, Estimate) and campaign.coverage.estimate:
            day, dogs = campaign.walks["date"].sort()[-1], campaign.result
            found = _Round(month_of(day), campaign.vaccinated, "transects", campaign.coverage)
            if isinstance(dogs, Estimate):
                found = replace(found, dogs=dogs, roaming_share=campaign.marked_roaming / campaign.vaccinated)
            return found, day
    return None, date.min


def _uncounted(run: pl.DataFrame, earlier: _Round | None, notches: NotchEstimates, zone: str | None) -> _Round:
    """Coverage is the roaming dogs vaccinated over the number that transects last gave, or else the ear notches."""
    vaccinated = int(run["vaccinated"].sum())
    halfway = run.sort("date").filter(pl.col("vaccinated").cum_sum() * 2 >= vaccinated)["date"][0]
    found = _Round(month_of(halfway), vaccinated)
    if earlier and earlier.dogs and earlier.basis != "ear_notch":
        found = replace(found, basis="earlier_transects", dogs=earlier.dogs, roaming_share=earlier.roaming_share)
    elif nearest := notches.nearest(zone, month_label(found.month), LONGEST_WAIT):
        share = 1 - int(run["confined"].sum()) / max(vaccinated, 1)
        found = replace(found, basis="ear_notch", dogs=nearest[1], roaming_share=share)
    if not (dogs := found.dogs):
        return found
    sizes = dogs.estimate, dogs.upper, dogs.lower
    return replace(found, coverage=Estimate(*(min(vaccinated * found.roaming_share / max(n, 1), 1) for n in sizes)))


def _renews(later: _Round, earlier: _Round, turnover: Estimate) -> bool:
    """The same dogs tend to come each time, so a few doses between campaigns add nothing to the coverage."""
    if later.coverage and earlier.coverage:
        left = coverage_decay(earlier.coverage, max(later.month - earlier.month, 0), turnover)
        return later.coverage.estimate >= left.estimate
    return later.vaccinated >= earlier.vaccinated * math.pow(1 - turnover.estimate, (later.month - earlier.month) / 12)


def _add(
    builder: SurveyTableBuilder,
    zone: str | None,
    last: _Round,
    now: int,
    turnover: Estimate,
    source: str,
    settings: Settings,
) -> None:
    surveys, wait, columns = settings.surveys, LONGEST_WAIT, dict[str, object]()
    if last.coverage:
        left = coverage_decay(last.coverage, now - last.month, turnover, surveys.critical_coverage)
        wait, columns = left.months_to_next, {"coverage": last.coverage.estimate, **with_limits("coverage_now", left)}
        if left.months_to_critical < 10 * LONGEST_WAIT:
            columns["critical_month"] = month_label(last.month + math.floor(left.months_to_critical))
    dogs, roaming = last.dogs.estimate if last.dogs else 0, last.vaccinated * last.roaming_share
    builder.add_row(
        "campaigns",
        Scope("zone", zone, month_label(last.month)),
        vaccinated=last.vaccinated,
        basis=last.basis,
        turnover=turnover.estimate,
        turnover_source=source,
        due_month=month_label(last.month + wait),
        is_due=last.month + wait <= now,
        doses=doses_needed(last.vaccinated, roaming, dogs, surveys.target_coverage) or None,
        **columns,
    )
