"""What the joint fit learned and what would help it: `learned.csv`, `trend.csv`, `next_steps.csv` and `fit.csv`."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from earnotch.core.months import month_label
from earnotch.estimators.arrays import Flags, Floats, ratio
from earnotch.estimators.ear_notch.joint.learned import (
    LearnedQuantity,
    by_other_surveys,
    silent_months,
)
from earnotch.estimators.ear_notch.joint.narrowing import by_records, by_tagging
from earnotch.estimators.ear_notch.joint.observations import ROUTE_SHARE, TEAM_SHARE
from earnotch.estimators.ear_notch.joint.silences import BEFORE
from earnotch.evaluation.city import City
from earnotch.evaluation.ear_notch.joint.figures import JointFit
from earnotch.evaluation.ear_notch.population import PREDICTED
from earnotch.evaluation.frames import Columns, frame, month_texts

WIDE = 3
"""Upper over lower limit."""
_FEWEST_FOR_A_POINT = 20
_LEAST_NARROWING = 0.005


def label(city: City, month: int | None) -> str | None:
    return None if month is None else month_label(city.months.start + month)


def learned_of(joint: JointFit) -> list[LearnedQuantity]:
    found, alone = list(joint.learned), joint.without_surveys
    if joint.surveys_used and alone and alone.latest_month >= 0:
        month = np.array([alone.latest_month])
        is_used = alone.is_estimated[:, month]
        together, apart = (one.posterior.log_total(month, is_used, is_city=True) for one in (joint, alone))
        found += by_other_surveys(together, apart, joint.posterior)
    return found


def learned_table(city: City, learned: list[LearnedQuantity]) -> pl.DataFrame:
    columns = {
        "quantity": [item.quantity for item in learned],
        "zone": [None if item.zone is None else city.zones[item.zone] for item in learned],
        "first_month": [label(city, item.first_month) for item in learned],
        "last_month": [label(city, item.last_month) for item in learned],
        **{name: [getattr(item.found, name) for item in learned] for name in ("estimate", "lower", "upper")},
        "is_clear": [item.is_clear for item in learned],
        "is_declared": [item.is_declared for item in learned],
    }
    return frame(city.name, "learned", columns)


def trend_table(city: City, joint: JointFit) -> pl.DataFrame:
    """Every month sums the zones of the latest estimate, so that a zone's first count makes no step in it."""
    posterior, is_estimated = joint.posterior, joint.is_estimated
    is_used, length = is_estimated[:, [joint.latest_month]], is_estimated.shape[1]
    figures = joint.figures_over(np.repeat(is_used, length, axis=1))
    months = np.arange(is_estimated.any(axis=0).argmax(), joint.latest_month + 1)
    observed, expected, is_count = posterior.model.observed, posterior.fit.expected, posterior.model.is_count
    is_included = is_used[observed.zone, 0] | ~observed.is_zoned

    def monthly(values: Floats, is_taken: Flags) -> Floats:
        return np.bincount(observed.month, values * is_taken * is_included, length).astype(np.float64)

    # A round's own good or bad luck is left in its point, or every point would lie on the line.
    weather = np.exp(posterior.model.conditions.effects["round"] @ posterior.effect("round").value[0])
    marked, adults = monthly(observed.found, ~is_count), monthly(observed.found, is_count)
    by_marks = ratio(monthly(expected.value * observed.size, ~is_count), marked)
    by_routes = ratio(adults, monthly(expected.value / weather, is_count))
    dogs = posterior.dogs * is_used
    is_lost = posterior.fit.priors.episodes.cases.chance[1] > 0.5
    columns = {
        "estimate": figures.estimate[0],
        "lower": figures.lower[0],
        "upper": figures.upper[0],
        "from_marks": np.where(
            (marked >= _FEWEST_FOR_A_POINT) & (by_marks > 0), figures.estimate[0] * by_marks, np.nan
        ),
        "from_routes": np.where(adults >= _FEWEST_FOR_A_POINT, figures.estimate[0] * by_routes, np.nan),
        "dogs_seen": monthly(observed.size, ~is_count),
        "share_counted": (dogs * joint.is_counted).sum(axis=0) / dogs.sum(axis=0),
        "is_missing_records": silent_months(posterior)[is_lost].any(axis=(0, 1)),
    }
    rows = {name: values[months] for name, values in columns.items()}
    return frame(city.name, "trend", rows | {"month": month_texts(city, months)})


def next_steps_table(city: City, joint: JointFit) -> pl.DataFrame:
    named = city.zones if joint.posterior.model.zones > 1 else (None,)
    steps: list[Columns] = [
        {"step": "tag_dogs", "narrowing": by_tagging(joint.posterior, joint.latest)},
        *(
            {"step": "add_route", "narrowing": gain, "zone": zone}
            for gain, zone in zip(joint.route_gain, named, strict=True)
        ),
        *_record_steps(city, joint, named),
    ]
    steps = sorted(
        (step for step in steps if step["narrowing"] > _LEAST_NARROWING), key=lambda step: -step["narrowing"]
    )
    return frame(city.name, "next_steps", *(step | {"rank": rank} for rank, step in enumerate(steps, 1)))


def _record_steps(city: City, joint: JointFit, named: Sequence[str | None]) -> Iterator[Columns]:
    """Nothing is asked about a period that the settings speak of."""
    posterior, model = joint.posterior, joint.posterior.model
    gains, is_silent, believed = (
        by_records(posterior, joint.latest),
        silent_months(posterior),
        model.silences.chance_lost,
    )
    for episode in np.flatnonzero((believed > 0) & (believed < 1)):
        step, (zones, months) = {"step": "find_records", "narrowing": gains[episode]}, np.nonzero(is_silent[episode])
        if len(months):
            zone = named[zones[0]] if len(set(zones)) == 1 else None
            yield step | {
                "zone": zone,
                "first_month": label(city, months.min()),
                "last_month": label(city, months.max()),
            }
        elif episode == BEFORE and posterior.fit.priors.episodes.cases.chance[1, BEFORE] > 0.5:
            yield step | {"last_month": label(city, int(model.records.month_of(model.silences.first_day).min()) - 1)}
        elif episode == BEFORE:
            yield step | {"step": "confirm_register"}


def fit_table(city: City, joint: JointFit, recaptures: float) -> pl.DataFrame:
    observed, dogs = joint.posterior.model.observed, joint.figures.estimate[:, joint.latest_month]
    columns = {
        "status": "contradiction" if joint.contradiction else "wide" if is_wide(joint) else "ok",
        "reason": joint.contradiction,
        "last_counted": label(city, joint.posterior.model.last_counted),
        "count_months": joint.is_counted.any(axis=0).sum() if joint.surveys_used else len(np.unique(observed.month)),
        "has_routes": (observed.kind == ROUTE_SHARE).any(),
        "has_teams": (observed.kind == TEAM_SHARE).any(),
        "recaptures": recaptures,
        "has_notches": joint.without_surveys is not None,
        "other_surveys": len(joint.surveys_used),
        "share_predicted": np.nansum(dogs[1:] * (joint.status[:, joint.latest_month] == PREDICTED)) / dogs[0],
    }
    return frame(city.name, "fit", columns)


def is_wide(joint: JointFit) -> bool:
    return bool(joint.figures.upper[0, joint.latest_month] > WIDE * joint.figures.lower[0, joint.latest_month])
