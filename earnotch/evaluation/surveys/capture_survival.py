"""Yearly survival from capture studies of several periods."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from earnotch.core.names import name_key
from earnotch.estimators.arrays import DAYS_PER_YEAR, Flags
from earnotch.estimators.capture.robust_design import SurvivalEstimate, survival_of
from earnotch.estimators.estimate import UnsupportedError, require
from earnotch.evaluation.surveys.builder import Scope, SurveyTableBuilder, attempt, outcome
from earnotch.evaluation.surveys.studies import Study
from earnotch.messages import Message

_SIDES = {"male": ("male", "female"), "notched": ("notched", "unnotched")}
_MOSTLY_KNOWN = 0.8
"""Dogs that are seen often are the likeliest to be sexed, so where many are not, each sex would seem to live longer."""


def survival(parts: Sequence[Study], months: Sequence[float] = (), dogs: Flags | None = None) -> SurvivalEstimate:
    """Of the `dogs` of areas that were surveyed at about the same times. `months` stand in for the periods' dates."""
    require(all(part.periods for part in parts), Message("calculators.survival_from_tallies"), "no_histories")
    require(len({len(part.periods) for part in parts}) == 1, Message("calculators.periods_differ"), "mixed_records")
    sightings = np.vstack([np.column_stack([period.seen.sum(axis=1) for period in part.periods]) for part in parts])
    days = np.vstack([np.column_stack([period.days for period in part.periods]) for part in parts])
    taken = slice(None) if dogs is None else dogs
    return survival_of(sightings[taken], days[taken], months or _shared_months(parts))


def _shared_months(parts: Sequence[Study]) -> list[float]:
    days = np.array(
        [[period.last_day.toordinal() if period.last_day else 0 for period in part.periods] for part in parts]
    )
    require(days.all(), Message("surveys.no_dates"), "no_dates")
    months = (days - days[:, :1]) * 12 / DAYS_PER_YEAR
    require(np.ptp(months, axis=0).max() < 1, Message("calculators.periods_differ"), "mixed_records")
    return list(months.mean(axis=0))


def survival_by_group(parts: Sequence[Study], months: Sequence[float] = ()) -> dict[str, SurvivalEstimate]:
    """By sex, and by notch when first seen, where most dogs' is known and enough were seen again."""
    found: dict[str, SurvivalEstimate | UnsupportedError] = {}
    for name, sides in _SIDES.items():
        first = [
            np.column_stack([period.groups[name] for period in part.periods])[
                np.arange(len(part.histories)), part.open_histories.argmax(axis=1)
            ]
            for part in parts
        ]
        is_in = np.concatenate(first)
        if np.isfinite(is_in).mean() >= _MOSTLY_KNOWN:
            found |= {
                side: attempt(survival, parts, months, is_in == value)
                for side, value in zip(sides, (1, 0), strict=True)
            }
    return {
        side: result
        for side, result in found.items()
        if isinstance(result, SurvivalEstimate) and "few_resightings" not in result.cautions
    }


def add_survival(builder: SurveyTableBuilder, studies: Sequence[tuple[Scope, Study]]) -> None:
    """Each area's study, and together those that share a name and their periods. Groups are given for the whole."""
    by_name: dict[str, list[tuple[Scope, Study]]] = {}
    for scope, study in studies:
        by_name.setdefault(name_key(scope.survey or ""), []).append((scope, study))
    for alike in by_name.values():
        scope, parts = alike[0][0], [study for _, study in alike]
        whole = attempt(survival, parts)
        if len(alike) == 1 or not (isinstance(whole, UnsupportedError) and whole.code == "mixed_records"):
            scope = replace(scope, zone=None) if alike[1:] else scope
            groups = survival_by_group(parts) if isinstance(whole, SurvivalEstimate) else {}
            for group, result in ({"all": whole} | groups).items():
                _add(builder, scope, group, result)
            if len(alike) == 1 or isinstance(whole, UnsupportedError):
                continue
        for scope, study in alike:
            _add(builder, scope, "all", attempt(survival, [study]))


def _add(builder: SurveyTableBuilder, scope: Scope, group: str, result: SurvivalEstimate | UnsupportedError) -> None:
    builder.add_row("capture_survival", scope, result, group=group, **outcome(result))
    if isinstance(result, UnsupportedError) and result.code == "no_dates":
        builder.warn(scope, result.code, result.message)
