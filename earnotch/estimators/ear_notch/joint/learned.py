"""What a fit learned besides the number of dogs, and whether it can be believed."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from earnotch.estimators.arrays import Flags, Floats
from earnotch.estimators.ear_notch.joint.observations import TEAM_SHARE
from earnotch.estimators.ear_notch.joint.posterior import Posterior, Quantity
from earnotch.estimators.ear_notch.joint.priors import survival_prior
from earnotch.estimators.ear_notch.joint.silences import BEFORE
from earnotch.estimators.estimate import Z_95, Estimate

_LIKELY, _SURE = 0.8, 0.9
_FEWEST_UNRECORDED, _LEAST_SHARE_UNRECORDED = 20, 0.03
_LEAST_SHARE_EARLIER = 0.1
_LEAST_BIAS, _MOST_BIAS = 1.25, 5


@dataclass(frozen=True)
class LearnedQuantity:
    quantity: str
    found: Estimate
    is_clear: bool
    zone: int | None = None
    first_month: int | None = None
    last_month: int | None = None
    is_declared: bool = False


def survival(posterior: Posterior) -> Estimate:
    return Estimate(*map(float, expit(_with_limits(posterior.effect("survival"))[0, 0])))


def learned_quantities(posterior: Posterior) -> list[LearnedQuantity]:
    model, local = posterior.model, survival(posterior)
    found = [LearnedQuantity("survival", local, not local.lower <= model.knowledge.survival <= local.upper)]
    found += _unrecorded(posterior)
    if (model.observed.kind == TEAM_SHARE).any():
        odds = Estimate(*map(float, np.exp(_with_limits(posterior.effect("teams"))[0, 0])))
        is_large = not 1 / _LEAST_BIAS < odds.estimate < _LEAST_BIAS
        found.append(LearnedQuantity("teams_odds", odds, is_large and not odds.lower <= 1 <= odds.upper))
    if model.zones > 1:
        moving = Estimate(*map(float, 1 - np.exp(-_with_limits(posterior.effect("moving"))[0, 0].clip(0))))
        found.append(LearnedQuantity("movement", moving, moving.lower > 0.05))
    if model.ages[:, 0].any():
        pups = Estimate(*map(float, _with_limits(posterior.effect("growing_up"))[0, 0].clip(0, 1)))
        found.append(LearnedQuantity("pups_surviving", pups, False))
    observer_steps = posterior.fit.priors.observer_steps.cases
    for step in np.flatnonzero(observer_steps.chance[1] > 0.5):
        jump = np.exp(
            observer_steps.mean[1, step] + Z_95 * np.sqrt(observer_steps.variance[1, step]) * np.array([0, -1, 1])
        )
        month = int(model.conditions.round_months[step + 1])
        found.append(
            LearnedQuantity(
                "observer_jump", Estimate(*map(float, jump)), observer_steps.chance[1, step] > _SURE, None, month
            )
        )
    return found


def silent_months(posterior: Posterior) -> Flags:
    """Episodes by zones by months."""
    model = posterior.model
    is_in = model.silences.episode == np.arange(len(model.silences.chance_lost))[:, None, None]
    return np.logical_or.reduceat(is_in, model.records.month_starts[:-1], axis=2)


def _unrecorded(posterior: Posterior) -> list[LearnedQuantity]:
    """For each episode, the city and then its zones."""
    model, zones = posterior.model, posterior.unrecorded()
    each, whole = _with_limits(zones), _with_limits(zones.total(np.ones(zones.value.shape)))[0]
    recorded, is_silent = model.recorded.monthly.sum(axis=(0, 2)), silent_months(posterior)
    opening, believed = model.records.month_of(model.silences.first_day), model.silences.chance_lost
    is_likely = posterior.fit.priors.episodes.cases.chance[1] > _LIKELY

    def of_episode(episode: int, zone: int | None) -> LearnedQuantity:
        own = slice(None) if zone is None else slice(zone, zone + 1)
        dogs = Estimate(*map(float, (whole[episode] if zone is None else each[zone, episode]).clip(0)))
        share = _LEAST_SHARE_EARLIER if episode == BEFORE else _LEAST_SHARE_UNRECORDED
        is_large = dogs.estimate > max(_FEWEST_UNRECORDED, share * recorded[own].sum())
        is_sure = is_likely[episode] if zone is None and believed[episode] > 0 else dogs.lower > 0
        is_clear, is_declared = bool(is_large and is_sure), bool(believed[episode] == 1)
        if episode == BEFORE:
            return LearnedQuantity(
                "marks_before_register", dogs, is_clear, zone, None, int(opening[own].min()) - 1, is_declared
            )
        months = np.flatnonzero(is_silent[episode, own].any(axis=0))
        return LearnedQuantity("unrecorded_marks", dogs, is_clear, zone, int(months[0]), int(months[-1]), is_declared)

    is_concerned = np.vecmat(model.unrecorded.usual, model.unrecorded.in_episode).T > 0
    found = []
    for episode in np.flatnonzero(is_concerned.any(axis=1)).tolist():
        concerned = np.flatnonzero(is_concerned[episode]).tolist() if model.zones > 1 else []
        rows = [of_episode(episode, zone) for zone in (None, *concerned)]
        # A register declared complete is left in peace, unless the counts plainly deny it.
        found += rows if believed[episode] > 0 or any(row.is_clear for row in rows) else []
    return found


def contradiction(posterior: Posterior) -> str | None:
    """The way in which the fit had to strain beyond belief to suit the records, if it did."""
    fit, model = posterior.fit, posterior.model
    centre, spread = survival_prior(model.knowledge)
    is_share, size = ~model.is_count, model.observed.size
    shares = model.marks(fit.theta, model.counted).total / posterior.dogs[model.observed.zone, model.observed.month]
    observer_steps = np.cumsum(np.append(0, posterior.effect("observer_step").value))
    scatter = max(spread.variance for spread in fit.noise.spreads)
    sources = [model.observed.kind == kind for kind in np.unique(model.observed.kind[is_share])]
    odds = [np.average(np.log(fit.expected.factor[rows]), weights=size[rows]) for rows in sources]
    strains = {
        "survival": abs(posterior.effect("survival").value.item() - centre) > 3.5 * spread,
        "too_many_marks": size @ (is_share & (shares > 1.2)) > 0.2 * size @ is_share,
        "teams_and_routes": np.ptp(odds) > np.log(_MOST_BIAS),
        "routes_and_marks": np.ptp(observer_steps) > np.log(2.5),
        "erratic_counts": scatter > 1.2**2 or fit.priors.of_effects["walk"].variance > 0.3**2,
    }
    return next((name for name, is_strained in strains.items() if is_strained), None)


def _with_limits(quantity: Quantity) -> Floats:
    return np.stack([quantity.value, *quantity.limits()], axis=-1)
