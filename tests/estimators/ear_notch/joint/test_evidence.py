from dataclasses import replace

import numpy as np
import pytest

from earnotch.estimators.ear_notch.joint.fitting import fit_city
from earnotch.estimators.ear_notch.joint.posterior import Posterior
from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.estimators.ear_notch.joint.records import OtherSurvey, PriorKnowledge
from tests.estimators.ear_notch.joint.made_up import steady_city

EVERY = np.ones(4, dtype=bool)


def log_dogs(city, *surveys):
    posterior = Posterior(fit_city(replace(city, surveys=surveys), PriorKnowledge()))
    total = posterior.log_total(np.array([35]), EVERY[:, None], is_city=True)
    return total.value.item(), total.sd.item()


def capture_study(dogs, sd=0.05, zones=EVERY):
    return OtherSurvey(zones, 35, np.log(dogs), sd**2, "captures", "roaming_dogs")


@pytest.fixture(scope="module", params=range(3))
def city(request):
    return steady_city(np.random.default_rng(request.param), 4, 4000, has_routes=request.param > 0)


def test_a_survey_of_the_city_and_its_notches_are_weighed_by_their_precisions(city):
    (alone, sd), bias = log_dogs(city), PRIORS.roaming_dogs
    precisions = np.array([1 / sd**2, 1 / (0.05**2 + bias.sd**2)])
    together, narrower = log_dogs(city, capture_study(4600))
    assert together == pytest.approx(np.average([alone, np.log(4600) - bias.mean], weights=precisions), abs=0.01)
    assert narrower == pytest.approx(precisions.sum() ** -0.5, rel=0.06)


def test_surveys_of_one_method_cannot_average_its_bias_away(city):
    sd = log_dogs(city)[1]
    floor = (1 / sd**2 + 1 / PRIORS.roaming_dogs.sd**2) ** -0.5
    assert log_dogs(city, *[capture_study(4000)] * 30)[1] == pytest.approx(floor, rel=0.08)


def test_a_vague_survey_changes_nothing_and_their_order_does_not_matter(city):
    assert log_dogs(city, capture_study(9000, sd=30)) == pytest.approx(log_dogs(city), abs=0.002)
    two = capture_study(1300, zones=np.arange(4) == 0), capture_study(1900, zones=np.arange(4) > 1)
    assert log_dogs(city, *two) == pytest.approx(log_dogs(city, *two[::-1]))
