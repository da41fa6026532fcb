from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import logit

from earnotch.estimators.ear_notch.cohorts import marks_before_day
from earnotch.estimators.ear_notch.joint.fitting import fit_city
from earnotch.estimators.ear_notch.joint.model import Model
from earnotch.estimators.ear_notch.joint.posterior import Posterior
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge, Records, Releases
from earnotch.estimators.ear_notch.joint.spreads import SpikeAndSlab
from tests.estimators.ear_notch.joint.made_up import month_starts, random_counts, register

WORKED = ["x" * 10 + "." * 14 + "x" * 12, "x....." * 6, "..xxx." * 6]


def city(seed, parts=lambda daily: (Releases(daily),)):
    daily = register(WORKED)
    return Records(month_starts(36), parts(daily), random_counts(np.random.default_rng(seed), 3, daily.shape[1], 90))


def plain(model, survival):
    theta, at = np.zeros(model.layout.size), model.layout.at
    theta[at["level"]], theta[at["survival"]], theta[at["growing_up"]] = 8.5, logit(survival), 1
    return theta


@pytest.mark.parametrize("survival", [0.4, 0.7, 0.95])
def test_marks_by_months_are_those_of_the_daily_sum(survival):
    records = city(0)
    model = Model(records, PriorKnowledge())
    zone, month = np.repeat(np.arange(3), 36), np.tile(np.arange(36), 3)
    day = records.month_starts[month + 1]
    places = model.places(zone, month, day * 1.0, model.recorded.monthly[:, zone, month])
    expected = marks_before_day(records.daily, survival, zone, day).alive
    assert model.marks(plain(model, survival), places).total == pytest.approx(expected, rel=0.003)


def test_moving_changes_the_zones_marks_and_not_the_citys():
    model = Model(city(0), PriorKnowledge())
    places = model.places(np.arange(3), np.full(3, 35), np.full(3, 1090.0), np.zeros((1, 3)))
    theta = plain(model, 0.7)
    still = model.marks(theta, places).total
    theta[model.layout.at["moving"]] = 0.5
    mixed = model.marks(theta, places).total
    assert mixed.sum() == pytest.approx(still.sum())
    assert np.ptp(mixed) < 0.8 * np.ptp(still)


def test_the_slopes_are_those_of_the_expected_values():
    records = city(1, lambda daily: (Releases(daily), Releases(daily / 3, "pup"), Releases(daily / 4, "young", 0.5)))
    model = Model(records, PriorKnowledge())
    theta, at, observed = plain(model, 0.7), model.layout.at, model.observed
    theta[at["episode"]], theta[at["teams"]], theta[at["misread"]] = 0.3, -0.4, 0.01
    expected = model.expect(theta)
    slopes = np.zeros((len(observed.zone), len(theta)))
    np.put_along_axis(slopes, model.layout.upper[observed.zone], expected.upper, axis=1)
    np.put_along_axis(slopes, model.layout.series[observed.series], expected.own, axis=1)
    for name, where in (at | {"series": model.layout.series}).items():
        nudge = np.zeros(len(theta))
        nudge[where] = np.random.default_rng(0).normal(0, 1e-6, where.shape)
        change = (model.expect(theta + nudge).value - expected.value) / np.where(model.is_count, expected.value, 1)
        assert change == pytest.approx(slopes @ nudge, rel=1e-3, abs=1e-11), name


def test_an_effect_that_may_be_absent_has_the_posterior_that_integration_gives():
    either = SpikeAndSlab(np.array([0]), *np.array([[0.3], [1.0], [0.4]]))
    mean, variance, measured, error = np.zeros(1), np.ones(1), 0.5, 0.25
    for _ in range(40):
        posterior = 1 / (1 / variance + 1 / error**2)
        step = posterior * (mean / variance + measured / error**2)
        either.learn(np.zeros(1), SimpleNamespace(step=step, variance=posterior), mean, variance, np.zeros(1))

    def density(x, centre, sd):
        return np.exp(-(((x - centre) / sd) ** 2) / 2) / sd

    x = np.linspace(-2, 4, 600_001)
    present, absent = (
        density(x, measured, error) * part for part in (0.3 * density(x, 1, 0.4), 0.7 * density(x, 0, 0.004))
    )
    assert either.cases.chance[1] == pytest.approx(present.sum() / (present + absent).sum(), rel=1e-3)
    assert either.cases.mean[:, 0] == pytest.approx([np.average(x, weights=w) for w in (absent, present)], abs=1e-4)
    value, whole = posterior * (mean / variance + measured / error**2), np.average(x, weights=present + absent)
    assert 0 < (value - whole) / (either.cases.mean[either.cases.chance.argmax()] - whole) < 1


def test_a_fit_is_the_same_every_time_and_in_any_order_of_counts():
    records = city(2)
    shuffled = replace(records, counts=records.counts.take(np.random.default_rng(0).permutation(90)))
    first, again, other = (Posterior(fit_city(each, PriorKnowledge())).dogs for each in (records, records, shuffled))
    assert (first == again).all()
    assert other == pytest.approx(first)
