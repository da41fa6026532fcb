"""Vaccination campaigns set against the transects, and any household survey, that followed them."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from datetime import date, timedelta

import polars as pl

from earnotch import estimators
from earnotch.core.names import name_key
from earnotch.estimators import Estimate
from earnotch.estimators.counts.clusters import Share
from earnotch.estimators.counts.ownership import require_some_unowned
from earnotch.estimators.counts.vaccination_surveys import Ownership, VaccinationEstimate, notes_dogs_outside
from earnotch.estimators.estimate import CheckedEstimate, UnsupportedError, raised
from earnotch.evaluation.surveys.builder import (
    Scope,
    SurveyTableBuilder,
    added_up,
    attempt,
    cautioned,
    outcome,
    with_limits,
)
from earnotch.evaluation.surveys.households import read_households
from earnotch.evaluation.surveys.rounds import LONGEST_DAYS, Round, by_zone, runs
from earnotch.schemas.inputs.survey_fields import GAP_DAYS

_STRAY_MARKS = 0.1


@dataclass(frozen=True)
class Campaign:
    vaccinated: int
    walks: pl.DataFrame
    result: CheckedEstimate | UnsupportedError
    coverage: Share | UnsupportedError
    marked_roaming: float
    doses: int | None
    ownership: Ownership | None = None
    split_cautions: tuple[str, ...] = ()


def add_vaccination(
    builder: SurveyTableBuilder, register: pl.DataFrame, transects: pl.DataFrame, homes: pl.DataFrame, target: float
) -> dict[str | None, list[Campaign]]:
    """Zone by zone, unless the register or the transects name none. Each month's zones are then added up."""
    is_zoned = transects["zone"].count() and (register.is_empty() or register["zone"].count())
    assessed: dict[str | None, list[Campaign]] = {}
    by_month: dict[str | None, list[Campaign]] = {}
    for zone, walks in by_zone(transects) if is_zoned else [(None, transects)]:
        in_zone = pl.col("zone").eq_missing(zone) if is_zoned else pl.lit(True)
        own, visited = (rows.filter(in_zone) if rows.height else rows for rows in (register, homes))
        used_until = date.min
        for run in runs(walks):
            last, month = run["date"].sort()[-1], Round(None, run).month
            vaccinations = _before(own, run["date"].sort()[0], last, used_until)
            campaign = _assess(vaccinations, run, visited, target)
            if _has_gaps(own, vaccinations, run) and isinstance(result := campaign.result, CheckedEstimate):
                campaign = replace(campaign, result=replace(result, cautions=("register_incomplete", *result.cautions)))
            used_until = last
            assessed.setdefault(zone, []).append(campaign)
            by_month.setdefault(month, []).append(campaign)
            if is_zoned and zone:
                _add(builder, Scope("surveyed_area", zone, month), campaign)
    for month, campaigns in sorted(by_month.items()):
        _add(
            builder,
            Scope("surveyed_area", None, month),
            campaigns[0] if len(campaigns) == 1 else _together(campaigns),
        )
    return assessed


def _before(register: pl.DataFrame, first: date, last: date, used_until: date) -> pl.DataFrame:
    """The unbroken campaign that led up to transects walked from `first` to `last`, after any earlier ones."""
    start = first
    for day in register.filter(pl.col("date") < first)["date"].unique().sort(descending=True):
        is_month = register.filter(pl.col("date") == day)["is_month"].any()
        if (start - day).days >= GAP_DAYS + 30 * is_month or (first - day).days > LONGEST_DAYS or day <= used_until:
            break
        start = day
    return register.filter(pl.col("date").is_between(start, last))


def _has_gaps(register: pl.DataFrame, campaign: pl.DataFrame, walks: pl.DataFrame) -> bool:
    """Whether many marks were seen at sites that the register knows, so not misspelt, but lacks for this campaign."""
    known, visited = (set(map(name_key, rows["site"].drop_nulls())) for rows in (register, campaign))
    counts = walks.drop_nulls("site").select("site", "resighted").iter_rows()
    stray = sum(dogs for site, dogs in counts if name_key(site) in known - visited)
    return bool(stray > _STRAY_MARKS * int(walks["resighted"].sum()))


def _delays(register: pl.DataFrame, walks: pl.DataFrame) -> list[float]:
    """Days since the latest vaccination at each transect's site, or failing that in its zone."""
    if register.is_empty() or register["is_month"].any() or walks["is_month"].any():
        return []
    days: dict[str | None, list[date]] = {None: sorted(register["date"])}
    for site, day in register.drop_nulls("site").sort("date").select("site", "date").iter_rows():
        days.setdefault(name_key(site), []).append(day)
    delays = []
    for site, day in walks.select("site", "date").iter_rows():
        own = days.get(site and name_key(site), days[None])
        delays.append(float((day - own[max(bisect_right(own, day) - 1, 0)]).days))
    return delays


def _assess(register: pl.DataFrame, walks: pl.DataFrame, homes: pl.DataFrame, target: float) -> Campaign:
    vaccinated, marked, confined, unowned = (
        int(register[name].sum()) for name in ("vaccinated", "marked", "confined", "unowned")
    )
    seen, resighted = walks["seen"].to_list(), walks["resighted"].to_list()
    coverage = attempt(estimators.vaccination_coverage, seen, resighted)
    first, last = register["date"].min(), walks["date"].sort()[-1] + timedelta(GAP_DAYS)
    ownership, roaming, cautions = None, float(marked - confined), raised()
    if (
        isinstance(coverage, Share)
        and first
        and (visits := homes.filter(pl.col("date").is_between(first, last))).height
    ):
        households = read_households(visits, {}).households
        split = attempt(estimators.owned_and_unowned, marked - unowned, unowned, coverage, households)
        cautions = raised(same_hours=notes_dogs_outside(households))
        if isinstance(split, Ownership):
            ownership, roaming = split, min(split.roaming.estimate * coverage.estimate, marked)
    result = attempt(
        estimators.post_vaccination, roaming, seen, resighted, _delays(register, walks), vaccinated, target
    )
    if ownership and isinstance(result, VaccinationEstimate):
        result = replace(
            result, lower=min(ownership.roaming.lower, result.lower), upper=max(ownership.roaming.upper, result.upper)
        )
    return Campaign(vaccinated, walks, result, coverage, roaming, getattr(result, "doses", None), ownership, cautions)


def _together(campaigns: list[Campaign]) -> Campaign:
    """The zones that have an estimate. Coverage counts each by its dogs, not by the dogs seen there."""
    known = [(campaign, campaign.result) for campaign in campaigns if isinstance(campaign.result, CheckedEstimate)]
    parts = [campaign for campaign, _ in known] or campaigns
    walks, vaccinated = pl.concat(part.walks for part in parts), sum(part.vaccinated for part in parts)
    if not known:
        coverage = attempt(estimators.vaccination_coverage, walks["seen"].to_list(), walks["resighted"].to_list())
        return Campaign(vaccinated, walks, parts[0].result, coverage, 0, None)
    total, marked = added_up([result for _, result in known]), sum(part.marked_roaming for part in parts)
    biases = [code for _, result in known for code in result.cautions if code.startswith(("survey_", "register_"))]
    cautions = dict.fromkeys([*(["zones_left_out"] if len(known) < len(campaigns) else []), *biases])
    splits = [part.ownership for part in parts if part.ownership]
    return Campaign(
        vaccinated,
        walks,
        CheckedEstimate(total.estimate, total.lower, total.upper, cautions=tuple(cautions)),
        Share(marked / total.estimate, marked / total.upper, min(marked / total.lower, 1), int(walks["seen"].sum())),
        marked,
        sum(part.doses or 0 for part in parts),
        Ownership(*(added_up(list(each)) for each in zip(*(vars(split).values() for split in splits), strict=True)))
        if len(splits) == len(parts)
        else None,
        max(part.split_cautions for part in parts),
    )


def _counted(unowned: Estimate) -> Estimate:
    require_some_unowned(unowned.estimate, unowned.upper)
    return replace(unowned, lower=max(unowned.lower, 0))


def _add(builder: SurveyTableBuilder, scope: Scope, campaign: Campaign) -> None:
    builder.add(scope, "post_vaccination", "roaming_dogs", campaign.result)
    ranges: dict[str, Estimate | UnsupportedError] = {"coverage": campaign.coverage}
    if split := campaign.ownership:
        ranges |= {"owned": split.owned, "unowned": attempt(_counted, split.unowned)}
        builder.add(scope, "post_vaccination", "owned_dogs", split.owned)
        builder.add(scope, "post_vaccination", "unowned_dogs", cautioned(ranges["unowned"], *campaign.split_cautions))
    resighted, is_estimated = campaign.walks["resighted"].sum(), isinstance(campaign.result, Estimate)
    columns = outcome(campaign.result) | {
        "vaccinated": campaign.vaccinated,
        "seen": campaign.walks["seen"].sum(),
        "marked_seen": resighted,
        "detection": float(resighted) / campaign.marked_roaming if is_estimated else None,
        "doses": campaign.doses,
    }
    for name, found in ranges.items():
        if isinstance(found, Estimate):
            columns |= with_limits(name, found)
    builder.add_row("vaccination", scope, **columns)
