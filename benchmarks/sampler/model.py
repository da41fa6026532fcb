"""The equations of docs/joint-model.md, under its headings."""

import jax.numpy as jnp
import numpy as np
import numpyro
from jax import Array, nn
from jax.scipy.linalg import solve_triangular
from jax.scipy.special import gammaln, logit, logsumexp
from numpyro.distributions import Bernoulli, Normal

from benchmarks.sampler.design import Design
from benchmarks.sampler.unknowns import centred, effect, spread, standard
from earnotch.estimators.ear_notch.joint.observations import ROUTE_COUNT, ROUTE_SHARE, TEAM_SHARE
from earnotch.estimators.ear_notch.joint.priors import PRIORS

_ROUNDING = 0.002
"""Normal priors let P leave 0 to 1, where it has no log odds. It is bent back over about this distance."""
_MOST_REMOVED = 0.9


def joint_model(city: Design, nudge: Array) -> None:
    """`nudge` is zero. Derivatives by it are those by the effects that may be absent, even where they are."""
    present = numpyro.sample("present", Bernoulli(np.clip(city.chance, 1e-12, 1 - 1e-12)))
    effects = present * (city.slab_mean + city.slab_sd * standard("slab", len(city.chance))) + nudge
    losses, steps, episodes = city.kinds_of_effect
    log_adults, levels, depths = _adults(city, effects[losses])
    marks = _marks(city, levels, depths, effects[episodes], present[episodes])
    rows = len(city.observed.day)
    _counts(city, log_adults[:rows], marks[:rows], effects[steps])
    _other_surveys(city, log_adults[city.month_ends])


def _adults(city: Design, untold: Array) -> tuple[Array, Array, Array]:
    """Log N at each place, a(z), and λ by zones and losses."""
    calendar, day, zone, zones = city.calendar, city.day, city.zone, city.zones
    level = numpyro.sample("level", Normal(0, PRIORS.level.sd))
    sd = jnp.sqrt(spread("zone_level", city.levels.spread) ** 2 + city.levels.variance)
    levels = numpyro.sample("zone_level", Normal(city.levels.mean, sd)) + effect("unmarked_zones") * city.has_no_marks
    shortfall, basis = city.losses.shortfall(day), calendar.walk(day)
    smooth = (
        (level + levels)[zone]
        + (effect("drift") + effect("zone_drift", zones))[zone] * calendar.since(day)
        + effect("bend") * calendar.bend(day)
        + calendar.wave(day) @ effect("breeding", 2)
        - shortfall[:, : city.untold] @ untold
    )
    city_steps, zone_steps = standard("walk", basis.shape[1]), standard("zone_walk", zones, basis.shape[1])
    city_variance = spread("walk") ** 2
    zone_variance = spread("zone_walk") ** 2 + PRIORS.turnover.mean * jnp.exp(-level - levels)[:, None]

    def with_walks(depths: Array) -> Array:
        common, doubt = depths.mean(axis=0), PRIORS.recovery_doubt.sd**2 * city.steps_after_loss
        steps = jnp.sqrt(city_variance + common**2 @ doubt) * city_steps
        steps += jnp.sqrt(zone_variance + (depths - common) ** 2 @ doubt) * zone_steps
        return smooth + (basis * steps[zone]).sum(axis=1)

    depths = jnp.pad(jnp.tile(untold, (zones, 1)), ((0, 0), (0, len(city.removals))))
    recorded = jnp.zeros(len(day))
    for month, places in enumerate(city.removals):
        before = jnp.exp((with_walks(depths) - recorded)[places])
        depth = -jnp.log1p(-jnp.minimum(city.removed[:, month] / before, _MOST_REMOVED))
        depths = depths.at[:, city.untold + month].set(depth)
        recorded += depth[zone] * shortfall[:, city.untold + month]
    return with_walks(depths) - recorded, levels, depths


def _marks(city: Design, levels: Array, depths: Array, episodes: Array, present: Array) -> Array:
    """M at each place, but for o·V."""
    survival = nn.sigmoid(logit(city.knowledge.survival) + effect("survival"))
    rate, cohorts, zone = -jnp.log(numpyro.deterministic("S", survival)), city.cohorts, city.zone
    by_age = {"adult": 1.0, "pup": effect("pups"), "young": effect("young")}
    joining = jnp.array([by_age[part.age] for part in city.records.releases])
    alive, stayed = jnp.exp(-rate * cohorts.ages), jnp.exp(-(rate + effect("moving")) * cohorts.ages)
    marks = joining @ (cohorts.own @ stayed) + nn.softmax(levels)[zone] * (joining @ (cohorts.city @ (alive - stayed)))

    passed, years = city.unrecorded.exposure(zone, city.day)
    marks += (_unrecorded(city, episodes, present)[zone] * passed * jnp.exp(-rate * years)).sum(axis=1)

    left = city.losses.passed(city.day) * jnp.exp(-rate * city.losses.years(city.day))
    return marks - (_lost(city, marks[city.middles].T, depths, rate)[zone] * left).sum(axis=1)


def _unrecorded(city: Design, episodes: Array, present: Array) -> Array:
    """Zones by periods: e·U + d. Work that is absent differs neither between zones nor between half-years."""
    usual, within = city.unrecorded.usual, city.unrecorded.in_episode
    between = jnp.append(spread("earlier_by_zone"), spread("lost_by_zone", shape=(len(episodes) - 1,)))
    variance = city.unrecorded.chance_variance + (usual * (within @ (present * between))) ** 2
    busy = jnp.append(0, effect("lost_by_half_year", usual.shape[1] - 1)) * (within @ present)
    weights = usual[..., None] * within
    mean = (weights * busy[..., None]).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-9)
    moved = busy - (within * mean[:, None]).sum(axis=2)
    return usual * (within @ episodes + moved) + jnp.sqrt(variance) * standard("departure", *usual.shape)


def _lost(city: Design, marks: Array, depths: Array, rate: Array) -> Array:
    """Zones by losses: L. `marks` are those at its middle with no loss, and each takes from what earlier ones left."""
    pad, order = ((0, 0), (city.untold, 0)), np.argsort(city.losses.middle, kind="stable")
    share = -jnp.expm1(-depths) * (1 - np.pad(city.examined / np.maximum(city.removed, 1e-9), pad))
    alone = share * marks + np.pad(city.removed_marks, pad)
    left = jnp.exp(-rate * city.losses.years(city.losses.middle)[np.ix_(order, order)])
    lost = solve_triangular(share[:, order, None] * left, alone[:, order, None], lower=True, unit_diagonal=True)
    return lost[:, np.argsort(order), 0]


def _counts(city: Design, log_adults: Array, marks: Array, steps: Array) -> None:
    """Beta-binomial and negative binomial, with the means and variances of the quasi-likelihood."""
    observed, kinds = city.observed, city.observed.kind[city.observed.first_rows]
    straying = city.calendar.straying(observed.day)
    teams, team_sd = centred("team_level", (kinds == TEAM_SHARE).sum())
    routes, route_sd = centred("route_level", (kinds == ROUTE_SHARE).sum())
    reach = numpyro.sample("reach", Normal(np.zeros((kinds == ROUTE_COUNT).sum()), PRIORS.level.sd))
    levels = jnp.concatenate([teams, routes, reach])[np.argsort(np.argsort(kinds, kind="stable"))][observed.series]
    drift_sd = jnp.array([spread(name) for name in ("team_drift", "route_drift", "count_drift")])[observed.kind]
    own = levels + drift_sd * (straying * standard("v(t)", len(kinds), straying.shape[1])[observed.series]).sum(axis=1)

    at = np.flatnonzero(~city.is_count)
    is_team, seen, marked = observed.kind[at] == TEAM_SHARE, observed.size[at], observed.found[at]
    undated, misread, per_dog = observed.undated[at], effect("misread"), jnp.exp(-log_adults[at])
    timing = jnp.where(is_team, effect("timing_of_teams"), effect("timing_of_routes"))
    share = misread + (1 - misread) * (marks[at] + timing * undated) * per_dog
    share, rest = (_ROUNDING * nn.softplus(side / _ROUNDING) + 1e-9 for side in (share, 1 - share))
    between = jnp.where(is_team, team_sd, route_sd) ** 2 + drift_sd[at] ** 2 * (straying[at] ** 2).sum(axis=1)
    odds = jnp.log(share / rest) + own[at] - (0.5 - share) * between / (1 + between / 4)
    odds += is_team * effect("teams") + city.share_round[at] @ effect("round_odds", city.share_round.shape[1])
    scatter = spread("team_month") ** 2 + spread("team_day") ** 2 * observed.concentration[at]
    scatter = jnp.where(is_team, scatter, spread("route_month") ** 2)
    scatter += (spread("undated") * undated * (1 - misread) * per_dog / (share * rest)) ** 2
    numpyro.factor("marked", _beta_binomial(marked, seen, odds, scatter))

    at = np.flatnonzero(city.is_count)
    log_mean = np.log(observed.size[at]) + log_adults[at] + own[at] + city.before_step[at] @ steps
    log_mean += city.season[at] @ effect("season", city.season.shape[1])
    log_mean += city.count_round[at] @ effect("round", city.count_round.shape[1])
    log_mean += city.observer[at] @ centred("observer", city.observer.shape[1])[0]
    numpyro.factor("adults", _negative_binomial(observed.found[at], log_mean, spread("count_month") ** -2))


def _beta_binomial(marked: Array, seen: Array, odds: Array, scatter: Array) -> Array:
    """Less a constant. Written out, as NumPyro's own takes several times as long."""
    share, rest = nn.sigmoid(odds), nn.sigmoid(-odds)
    correlation = share * rest * scatter * seen / np.maximum(seen - 1, 1)
    total = jnp.clip(1 / correlation - 1, 0.1, 1e7)
    a, b = total * share, total * rest
    terms = gammaln(jnp.stack([marked + a, seen - marked + b, total, a, b, seen + total]))
    return np.array([1, 1, 1, -1, -1, -1]) @ terms


def _negative_binomial(found: Array, log_mean: Array, shape: Array) -> Array:
    """Less a constant."""
    odds = log_mean - jnp.log(shape)
    return gammaln(found + shape) - gammaln(shape) + found * odds - (found + shape) * nn.softplus(odds)


def _other_surveys(city: Design, log_adults: Array) -> None:
    """`log_adults` is by zones, for the last month, the same a year before, and each survey's month."""
    true, surveys = log_adults + effect("field"), city.records.surveys
    numpyro.deterministic("log adults", logsumexp(true[0]))
    numpyro.deterministic("log change", logsumexp(true[0]) - logsumexp(true[1]))
    priors = {survey.method: getattr(PRIORS, survey.counts) for survey in surveys}
    bias = {method: prior.mean + spread(method, prior) * standard(method) for method, prior in priors.items()}
    for number, (survey, zones) in enumerate(zip(surveys, true[2:], strict=True)):
        expected = logsumexp(zones[np.flatnonzero(survey.zones)]) + bias[survey.method]
        numpyro.sample(f"survey {number}", Normal(expected, np.sqrt(survey.variance)), obs=survey.log_dogs)
