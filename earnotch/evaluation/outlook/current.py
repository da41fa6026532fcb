"""Draws of a city's dogs in the month asked for, by any method of estimation, for its plan and scenarios."""

from dataclasses import dataclass, replace

import numpy as np

from earnotch.estimators.arrays import Flags, Floats, Ints, last_true, ratio
from earnotch.estimators.ear_notch.change import RouteCounts
from earnotch.estimators.ear_notch.cohorts import marks_by_month
from earnotch.estimators.ear_notch.daily import Abundance, t_quantile
from earnotch.estimators.estimate import Z_95
from earnotch.estimators.projection.calibration import DRAWS, PAST_MONTHS, InitialState
from earnotch.estimators.projection.draws import standard_draws
from earnotch.evaluation.ear_notch.joint.draws import draw_latest
from earnotch.evaluation.ear_notch.population import Population, limits, zone_status
from earnotch.evaluation.outlook.trend import trend_of

HIGHEST_SHARE = 0.98
"""Some dogs always escape the teams, whatever the register and a low estimate say between them."""

_SURVIVAL_RANGE = 0.02, 0.98


@dataclass(frozen=True)
class CurrentPopulation:
    """Arrays have an entry for each zone, or with `is_whole` one for a city that could not be estimated by zone."""

    initial: InitialState | None
    """Its places are the zones that have a `month`."""
    month: Ints
    """Of the estimate, or -1."""
    status: Ints
    dogs: Floats
    marked_share: Floats
    share_weight: Floats
    """Of each zone in the city's share."""
    unmarked_females: Floats
    survey_gain: Floats
    trend_from: int = -1
    is_whole: bool = False
    is_trusted: bool = True

    @property
    def is_known(self) -> Flags:
        return self.month >= 0


def current_population(population: Population, routes: RouteCounts) -> CurrentPopulation:
    if population.joint:
        return _from_joint(population)
    return _from_windows(population, routes)


def _from_joint(population: Population) -> CurrentPopulation:
    assert population.joint
    drawn = draw_latest(population.joint, DRAWS + 1)
    adults, marked, zones = drawn.adults.T, drawn.marks.T, drawn.zones
    dogs = np.where(zones, adults[..., 0].sum(axis=0), np.nan)
    released, sterilised = _register(population, drawn.is_pooled)
    # Past the model's last month only the register speaks: its dogs are added, and all the marks go on dying.
    decay = drawn.survival ** (np.arange(len(population.city.months) - drawn.month)[::-1, None] / 12)
    now = marked * decay[0] + released[..., drawn.month + 1 :] @ decay[1:]
    earlier = max(drawn.month - 24, drawn.month % 12)
    is_trend_known = drawn.month - int(population.joint.is_counted.any(axis=0).argmax()) >= 12
    return CurrentPopulation(
        _initial_state(
            adults[:, zones], now[:, zones], released[:, zones], sterilised[:, zones], drawn.survival, drawn.trend
        ),
        np.where(zones, drawn.month, -1),
        drawn.status,
        dogs,
        marked[..., 0].sum(axis=0) / dogs,
        dogs,
        np.where(zones, (adults - marked)[0, :, 0], np.nan),
        np.where(zones, population.joint.route_gain, np.nan),
        earlier if is_trend_known else -1,
        drawn.is_pooled,
        drawn.is_trusted,
    )


def _from_windows(population: Population, routes: RouteCounts) -> CurrentPopulation:
    """From each zone's latest estimate, and the marks alive in the month asked for."""
    fit = population.fits["all"]
    latest = last_true(~np.isnan(fit.abundance.estimate))
    cells, is_known = (np.arange(len(latest))[:, None], latest[:, None]), latest >= 0
    zones = fit.abundance.take(cells)
    dogs, seen, marked = (x[cells][:, 0] for x in (fit.abundance.estimate, fit.seen, fit.marked))
    share, females = ratio(marked, seen), _female_fraction(population, cells)
    figures = dogs, share, seen, dogs * (1 - share) * females, _survey_gain(population, zones)
    current = CurrentPopulation(None, latest, zone_status(fit)[cells][:, 0], *figures)
    if not is_known.any():
        return current

    errors = standard_draws(len(latest) + 2, DRAWS)
    shift = np.clip(population.survival + errors[0] * population.estimation.survival_se, 0.01, 1) - population.survival
    # A zone's own few degrees of freedom would give a city's total far wider limits than its estimate has.
    spread = log_spread(zones.total()) * np.sqrt(zones.variance(0) / np.maximum(zones.total().variance(0), 1e-12))
    adults = (zones.estimate * np.exp(spread * errors[2:] + zones.gradient * shift))[is_known]
    marks = population.cohorts["all"]
    alive, slope = marks.alive[is_known, -1:], marks.slope[is_known, -1:]
    alive = np.minimum(alive * np.exp(slope / np.maximum(alive, 1e-300) * shift), HIGHEST_SHARE * adults)
    released, sterilised = (x[:, is_known] for x in _register(population, is_whole=False))
    by_sex = np.array([marks_by_month(own, population.survival).alive[:, -1:] for own in released]) + 1e-9
    marked = alive * by_sex / by_sex.sum(axis=0)
    unmarked = (adults - alive) * np.clip(np.array([females, 1 - females])[:, is_known, None], 0.02, 0.98)
    trend, error, first = trend_of(population, routes, latest)
    initial = _initial_state(
        marked + unmarked, marked, released, sterilised, population.survival + shift, trend + error * errors[1]
    )
    return replace(current, initial=initial, trend_from=first)


def _register(population: Population, is_whole: bool) -> tuple[Floats, Floats]:
    """New marks, and those that were sterilised, by sex, zone and month. Half of the unsexed are taken as females."""
    parts = {"female": (1, 0), "male": (0, 1), None: (0.5, 0.5)}
    both = sum(
        np.multiply.outer(parts[layer.sex], np.array([layer.by_zone, layer.sterilised])) for layer in population.strata
    )
    released, sterilised = np.swapaxes(np.sum(both, axis=2, keepdims=True) if is_whole else both, 0, 1)
    return released, sterilised


def _initial_state(
    adults: Floats, marked: Floats, released: Floats, sterilised: Floats, survival: Floats, trend: Floats
) -> InitialState:
    """Marks that the register lacks are taken to be old, and sterilised in the same share as its own."""
    survival, adults = np.clip(survival, *_SURVIVAL_RANGE), np.maximum(adults, 1e-6)
    marked = np.minimum(marked, HIGHEST_SHARE * adults)
    series = np.concatenate([released, sterilised]).reshape(-1, released.shape[-1])
    alive, barren = marks_by_month(series, float(survival[0])).alive.reshape(2, *released.shape)
    overall = barren[..., -1].sum() / alive[..., -1].sum() if alive[..., -1].any() else 1
    now = marked * (barren[..., -1:] + 1e-9 * overall) / (alive[..., -1:] + 1e-9)
    past = np.pad(barren[0], ((0, 0), (PAST_MONTHS, 0)))[:, -PAST_MONTHS:]
    return InitialState(adults, marked, now, survival, trend, np.maximum(past + now[0, :, :1] - past[:, -1:], 0))


def log_spread(abundance: Abundance) -> Floats:
    """The standard deviation of a normal error that gives the limits of log N when survival is known."""
    variance = abundance.variance(0)
    return np.sqrt(variance) * t_quantile(variance, abundance.sampling, abundance.degrees_of_freedom) / Z_95


def _female_fraction(population: Population, cells: tuple[Ints, Ints]) -> Floats:
    """Of the unmarked dogs: as seen in the zone, or failing that in the city, or failing that a half."""
    fits = population.fits
    females, males = ((fits[sex].seen - fits[sex].marked)[cells][:, 0] for sex in ("female", "male"))
    in_city = females.sum() / (females + males).sum() if females.any() and males.any() else 0.5
    return np.where((females + males > 0) & males.any(), ratio(females, females + males), in_city)


def _survey_gain(population: Population, zones: Abundance) -> Floats:
    """The share by which the city's range narrows when one zone has twice the replicates."""
    effort = 1 + np.eye(len(zones.estimate), len(zones.estimate) + 1)
    doubled = replace(
        zones, sampling=zones.sampling / effort, degrees_of_freedom=(zones.degrees_of_freedom + 1) * effort - 1
    )
    lower, upper, _ = limits(doubled.total(), population.estimation)
    width = upper - lower
    return np.where(np.isnan(zones.estimate[:, 0]), np.nan, np.maximum(1 - ratio(width[:-1], width[-1]), 0))
