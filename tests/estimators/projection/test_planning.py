from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from earnotch.estimators.projection.calibration import DRAWS, PAST_MONTHS, InitialState, assumptions_for, calibrate
from earnotch.estimators.projection.planning import Effort, Target, WorkMix, follow, solve


def city(dogs=1000.0, marked=0.0, survival=0.7, trend=0.0, females=0.5, years_of_work=4):
    adults = np.array([females, 1 - females])[:, None, None] * np.full((1, DRAWS + 1), dogs)
    past = np.clip(1 + np.arange(1 - PAST_MONTHS, 1) / 12 / years_of_work, 0, 1) * marked * females * dogs
    same = np.ones(DRAWS + 1)
    return InitialState(adults, marked * adults, marked * adults, survival * same, trend * same, past[None])


def modelled(initial, **known):
    return calibrate(initial, replace(assumptions_for(initial, uncatchable=0.1), **known))


def on_settled_streets():
    return modelled(city(), growth=np.zeros(1))


def test_an_untouched_city_on_settled_streets_stays_as_it_is():
    path = follow(*on_settled_streets(), WorkMix(0.5, 1), Target(0.7, 24), [Effort.steady(0)])
    assert path.adults[:, 0, 0] == pytest.approx(1000, rel=0.001)


def test_notching_without_sterilising_needs_what_replaces_the_dead():
    """With N fixed, marks follow M' = R - h M."""
    required, hazard = solve(*on_settled_streets(), WorkMix(0.5, 0), Target(0.7, 24)), -np.log(0.7)
    assert required.to_reach[0, 0] == pytest.approx(hazard * 700 / (1 - 0.49) / 12, rel=0.002)
    assert required.to_hold[0, 0] == pytest.approx(hazard * 700 / 12, rel=0.002)


def test_a_city_that_fell_under_the_work_has_weaker_crowding_than_one_that_did_not():
    fell, stayed = (assumptions_for(city(marked=0.6, trend=trend), 0.1) for trend in (-0.1, 0))
    assert fell.crowding[0] < 0.8 * stayed.crowding[0]


def test_neutering_only_males_averts_no_dogs():
    path = follow(*on_settled_streets(), WorkMix(0, 1), Target(0.7, 24), [Effort.steady(5)])
    assert path.adults[-1, 0, 0] == pytest.approx(1000, rel=0.001)
    assert path.marked[-1, :, 0, 0] == pytest.approx([0, 60 / -np.log(0.7)], rel=0.002)


@given(
    initial=st.builds(
        city, st.floats(1, 1e6), st.floats(0, 0.98), st.floats(0.05, 0.98), st.floats(-0.6, 0.6), st.floats(0.05, 0.95)
    ),
    target=st.builds(Target, st.floats(0.05, 0.99), st.sampled_from([12, 24, 60, 120])),
    mix=st.builds(WorkMix, st.floats(0, 1), st.floats(0, 1)),
)
def test_any_plan_reaches_its_share_and_leaves_a_possible_city(initial, target, mix):
    dogs, rates = modelled(initial)
    required = solve(dogs, rates, mix, target)
    reach, hold, share = required.to_reach[0, 0], required.to_hold[0, 0], required.share[0, 0]
    path = follow(dogs, rates, mix, target, [Effort(reach, hold, 0, share)])
    shares = path.marked.sum(axis=1)[:, 0, 0] / path.adults[:, 0, 0]
    assert (path.adults > 0).all() and (shares <= 1).all() and (path.effort >= 0).all()
    reached = shares[target.months // 12]
    assert reached == pytest.approx(share, abs=0.02) if reach else reached >= share - 0.001
