from types import SimpleNamespace

import numpy as np
import pytest

from earnotch.estimators.ear_notch.joint.sudden import SuddenChanges


@pytest.mark.parametrize("measured", [0.0, 0.15, 0.3, 0.5])
def test_rivals_for_one_drop_have_the_chances_that_sampling_gives(measured):
    """A loss, and a change of observer, of which only the sum is seen."""
    chance, size, sd, error = np.array([0.05, 0.1]), np.array([0.27, 0]), np.array([0.12, 0.3]), 0.06
    sudden = SuddenChanges(np.arange(2), chance, size, sd**2)
    mean, variance = sudden.mean.copy(), sudden.working_variance
    covariance = np.linalg.inv(np.diag(1 / variance) + 1 / error**2)
    step = covariance @ (mean / variance + measured / error**2)
    sudden.learn(np.zeros(2), SimpleNamespace(step=step, city_covariance=covariance), mean, variance)

    random = np.random.default_rng(0)
    is_present = random.random((1_000_000, 2)) < chance
    effects = is_present * random.normal(size, sd, is_present.shape)
    weights = np.exp(-(((effects.sum(axis=1) - measured) / error) ** 2) / 2)
    assert sudden.chance == pytest.approx(np.average(is_present, axis=0, weights=weights), abs=0.01)
    assert sudden.mean == pytest.approx(np.average(effects, axis=0, weights=weights), abs=0.005)
    either = np.average(is_present.any(axis=1), weights=weights)
    assert sudden.histories.given_any(np.arange(2))[0] == pytest.approx(either, abs=0.01)
