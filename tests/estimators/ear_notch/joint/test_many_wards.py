import numpy as np
import pytest

from earnotch.estimators.ear_notch.joint.fitting import fit_city
from earnotch.estimators.ear_notch.joint.limits import margins
from earnotch.estimators.ear_notch.joint.posterior import Posterior
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge
from tests.estimators.ear_notch.joint.made_up import joined, steady_city


def figures(city):
    """The dogs in the last month, and their ratio to a year before: each with its lower and upper limit."""
    posterior = Posterior(fit_city(city, PriorKnowledge()))
    every = np.ones((posterior.fit.model.zones, 1), dtype=bool)
    now, before = (posterior.log_total(np.array([month]), every, True) for month in (35, 23))
    found = []
    for quantity in (now, now - before):
        below, above = margins(posterior, quantity)
        found.append(np.exp(quantity.value + np.array([0 * below, -below, above])).ravel())
    return found


@pytest.mark.parametrize("seed", range(6))
def test_splitting_the_same_dogs_into_more_wards_does_not_move_the_citys_figure(seed):
    random = np.random.default_rng(seed)
    city = steady_city(random, 160, 80_000, first_counted=random.choice([0, 7, 15]), has_routes=seed % 2)
    few, *more = (figures(joined(city, wards)) for wards in (8, 40, 160))
    for dogs, change in more:
        assert dogs[0] == pytest.approx(few[0][0], rel=0.05)
        assert dogs[1:] == pytest.approx(few[0][1:], rel=0.1)
        assert change[0] == pytest.approx(few[1][0], rel=0.03)


@pytest.mark.parametrize(("wards", "first_counted"), [(140, 0), (140, 7), (280, 0), (280, 7)])
def test_a_steady_city_of_many_wards_is_found_and_not_said_to_change(wards, first_counted):
    city = steady_city(np.random.default_rng(wards + first_counted), wards, 500 * wards, first_counted)
    (dogs, lower, upper), (_, least_change, most_change) = figures(city)
    assert lower < 500 * wards < upper
    assert dogs == pytest.approx(500 * wards, rel=0.1)
    assert least_change < 1 < most_change
