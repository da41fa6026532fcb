"""What a fit learned besides the number of dogs, and whether it can be believed."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import expit

from earnotch.estimators.arrays import Flags, Floats
from earnotch.estimators.ear_notch.joint.hierarchy import survival_prior
from earnotch.estimators.ear_notch.joint.posterior import Posterior
from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.estimators.ear_notch.joint.quantities import Quantity
from earnotch.estimators.ear_notch.joint.silences import BEFORE
from earnotch.estimators.estimate import Z_95, Estimate

_POSSIBLE, _LIKELY, _SURE = 0.05, 0.8, 0.9
_LIMITS = Z_95 * np.array([0, -1, 1])
_NARROWED = 0.85
"""Of its prior's standard deviation: what is left when the records have said something."""
_LEAST_SHIFT = 1.05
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
    """What is still only the prior is left out."""
    model, local, found = posterior.model, survival(posterior), []
    if _is_learned(posterior, "survival"):
        found.append(LearnedQuantity("survival", local, not local.lower <= model.knowledge.survival <= local.upper))
    found += _unrecorded(posterior)
    if _is_learned(posterior, "teams"):
        odds = Estimate(*map(float, np.exp(_with_limits(posterior.effect("teams"))[0, 0])))
        is_large = not 1 / _LEAST_BIAS < odds.estimate < _LEAST_BIAS
        found.append(LearnedQuantity("teams_odds", odds, is_large and not odds.lower <= 1 <= odds.upper))
    if model.zones > 1 and _is_learned(posterior, "moving"):
        moving = Estimate(*map(float, 1 - np.exp(-_with_limits(posterior.effect("moving"))[0, 0].clip(0))))
        found.append(LearnedQuantity("movement", moving, moving.lower > 0.05))
    if _is_learned(posterior, "growing_up"):
        pups = Estimate(*map(float, _with_limits(posterior.effect("growing_up"))[0, 0].clip(0, 1)))
        found.append(LearnedQuantity("pups_surviving", pups, False))
    return found + _sudden_changes(posterior)


def by_other_surveys(together: Quantity, alone: Quantity, posterior: Posterior) -> list[LearnedQuantity]:
    """From the city's log N with them and without."""
    shift = Estimate(*map(float, np.exp(_with_limits(together)[0, 0] - alone.value.item())))
    found = [LearnedQuantity("other_surveys", shift, not 1 / _LEAST_SHIFT < shift.estimate < _LEAST_SHIFT)]
    seen = Estimate(*map(float, np.exp(_with_limits(posterior.field)[0, 0])))
    is_clear = not seen.lower <= 1 <= seen.upper
    if is_clear or posterior.field.sd.item() < _NARROWED * posterior.update.field_sd:
        found.append(LearnedQuantity("marks_seen", seen, is_clear))
    return found


def _is_learned(posterior: Posterior, name: str) -> bool:
    """Whether the records narrowed the effect's first parameter, or moved it by more than its prior spread."""
    priors, effect, at = posterior.fit.priors, posterior.effect(name), posterior.model.layout.at[name][0]
    sd = np.sqrt(priors.variance[at])
    return bool(effect.sd[0, 0] < _NARROWED * sd or abs(effect.value[0, 0] - priors.mean[at]) > sd)


def _sudden_changes(posterior: Posterior) -> list[LearnedQuantity]:
    """A rise on every route is new eyes. A drop may be that or a loss of dogs, and only the manager can say which."""
    model, histories, losses = posterior.model, posterior.fit.priors.sudden.histories, posterior.model.losses
    (first, last), rounds = losses.months(model.records), model.conditions.round_months.tolist()
    found, is_open = [], np.arange(len(first)) < losses.untold
    for step, (before, after) in enumerate(pairwise(rounds)):
        chance, size, sd = histories.given_any(np.array([losses.untold + step]))
        if size > 0 and chance > 0.5:
            jump = Estimate(*map(float, np.exp(size + sd * _LIMITS)))
            found.append(LearnedQuantity("observer_jump", jump, chance > _SURE, None, after))
        elif size < 0 and chance > _POSSIBLE and not model.conditions.named_share[step : step + 2].all():
            falls = np.flatnonzero(is_open & (first <= after) & (last > before))
            rivals = np.append(falls, losses.untold + step)
            chance, size, sd = histories.given_any(rivals, np.where(rivals < losses.untold, 1, -1))
            if chance > 0.5:
                lost = _share_lost(size + sd * _LIMITS)
                found.append(LearnedQuantity("unexplained_drop", lost, chance > _LIKELY, None, before, after))
                is_open[falls] = False
    # Losses whose months overlap are rival accounts of one.
    for likeliest in np.argsort(-posterior.fit.priors.sudden.chance[: losses.untold]):
        falls = np.flatnonzero(is_open & is_open[likeliest] & (first <= last[likeliest]) & (last >= first[likeliest]))
        chance, size, sd = histories.given_any(falls)
        if chance > 0.5:
            months = int(first[likeliest]), int(last[likeliest])
            found.append(
                LearnedQuantity("sudden_fall", _share_lost(size + sd * _LIMITS), chance > _LIKELY, None, *months)
            )
            is_open[falls] = False
    depths = posterior.effect("fall")
    for event in range(losses.untold, losses.fitted):
        if depths.sd[0, event] < _NARROWED * PRIORS.event.sd:
            lost, months = _share_lost(_with_limits(depths)[0, event]), (int(first[event]), int(last[event]))
            found.append(LearnedQuantity("sudden_fall", lost, lost.lower > 0, None, *months, is_declared=True))
    return found


def _share_lost(depths: Floats) -> Estimate:
    return Estimate(*map(float, -np.expm1(-depths.clip(0))))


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

    chance = posterior.fit.priors.episodes.cases.chance
    odds_moved = (chance[1] * (1 - believed) + 1e-12) / (chance[0] * believed + 1e-12)
    is_concerned = np.vecmat(model.unrecorded.usual, model.unrecorded.in_episode).T > 0
    found = []
    for episode in np.flatnonzero(is_concerned.any(axis=1)).tolist():
        concerned = np.flatnonzero(is_concerned[episode]).tolist() if model.zones > 1 else []
        rows = [of_episode(episode, zone) for zone in (None, *concerned)]
        # A register declared complete is left in peace, unless the counts plainly deny it.
        is_informed = believed[episode] > 0 and (believed[episode] == 1 or not 0.5 < odds_moved[episode] < 2)
        found += rows if is_informed or any(row.is_clear for row in rows) else []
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
