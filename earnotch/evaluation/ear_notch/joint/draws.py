"""The latest adults, marks and survival, drawn together from the joint fit."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from earnotch.estimators.arrays import Flags, Floats, Ints
from earnotch.evaluation.ear_notch.joint.figures import JointFit

_TREND_YEARS = 2


@dataclass(frozen=True)
class LatestDraws:
    """At the end of `month`. The first draw is the best fit."""

    month: int
    zones: Flags
    """Those with an estimate. The others have no dogs here."""
    adults: Floats
    """Draws by zones by sexes, females first."""
    marks: Floats
    survival: Floats
    trend: Floats
    """The city's change in log adults, a year."""
    status: Ints
    is_pooled: bool
    """The one zone is the whole city."""
    is_trusted: bool


def draw_latest(joint: JointFit, draws: int) -> LatestDraws:
    posterior, month, random = joint.posterior, joint.latest_month, np.random.default_rng(0)
    is_used, errors = joint.is_estimated[:, [month]], posterior.sampler(random, draws)
    by_sex = random.standard_normal((1, draws)) * (np.arange(draws) > 0)
    figures, now = joint.figures, np.array([month])
    dogs, marks = (np.nan_to_num(values[1:, [month]]) for values in (figures.estimate, figures.marks))
    error = errors(posterior.log_total(now, is_used, is_city=False))
    # The limits are lopsided where the register may start late, so each side is drawn to its own.
    below, above = (
        np.abs(np.log(side[0, month] / figures.estimate[0, month])) for side in (figures.lower, figures.upper)
    )
    city = errors(joint.latest)
    error += city * (np.where(city < 0, below, above) / np.diff(joint.latest.limits(), axis=0).item() * 2 - 1)
    adults = dogs * np.exp(error)
    marked = np.minimum(marks * np.exp(error + errors(posterior.log_share(month))), adults)

    female = expit(joint.sexes.value[1:, [month]] + np.sqrt(joint.sexes.variance[1:, [month]]) * by_sex)
    of_marks = np.where(np.isnan(joint.female_marks[:, [month]]), female, joint.female_marks[:, [month]])
    by_sexes = np.array([adults * female, adults * (1 - female)])
    odds = posterior.effect("survival")
    earlier = max(month - 12 * _TREND_YEARS, month % 12)
    change = joint.latest - posterior.log_total(np.array([earlier]), is_used, is_city=True)
    drift = posterior.effect("drift")
    trend = (change.value + errors(change)) * 12 / (month - earlier) if earlier < month else drift.value + errors(drift)
    return LatestDraws(
        month,
        is_used[:, 0],
        by_sexes.T,
        np.minimum(np.array([marked * of_marks, marked * (1 - of_marks)]), by_sexes).T,
        expit(odds.value + errors(odds))[0],
        trend[0],
        joint.status[:, month],
        joint.is_pooled,
        joint.contradiction is None,
    )
