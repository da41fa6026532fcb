import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from earnotch.estimators.counts.replicates import ratio_of_rows, t_95, welch_test
from earnotch.estimators.distributions import wilson


def test_wilson_limits_match_totton_2010():
    assert np.round(wilson([310, 254], [549, 435]), 3).tolist() == [[0.523, 0.537], [0.606, 0.629]]


@given(st.integers(1, 10**6), st.floats(0, 1))
def test_wilson_limits_hold_the_share(trials, share):
    found = round(trials * share)
    lower, upper = wilson(found, trials)
    assert 0 <= lower <= found / trials <= upper <= 1


@given(st.floats(1, 1e7))
def test_the_table_gives_students_t(freedom):
    assert t_95(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-6)


def test_equal_replicates_give_welchs_test():
    a, b = np.array([[40.0], [90], [65], [120]]), np.array([[30.0], [10], [55]])
    sides = (ratio_of_rows(x, np.ones_like(x), is_share=False) for x in (a, b))
    found = welch_test(*((side.value, side.variance, side.replicates) for side in sides))
    assert found == pytest.approx(stats.ttest_ind(a, b, equal_var=False).pvalue)


@pytest.mark.parametrize("share", [0.1, 0.6])
def test_limits_hold_a_patchy_share_where_wilsons_do_not(share):
    random = np.random.default_rng(1)
    seen = random.poisson(100, (10, 4000)) * 1.0
    found = random.binomial(seen.astype(int), random.beta(19 * share, 19 * (1 - share), seen.shape)) * 1.0

    def held(lower, upper):
        return np.mean((lower <= share) & (share <= upper))

    assert 0.93 < held(*ratio_of_rows(found, seen, is_share=True).limits()) < 0.97
    assert held(*wilson(found.sum(axis=0), seen.sum(axis=0))) < 0.7


def test_limits_hold_a_patchy_rate():
    random = np.random.default_rng(1)
    km = random.uniform(5, 15, (10, 4000))
    lower, upper = ratio_of_rows(random.poisson(km * random.gamma(8, 1, km.shape)) * 1.0, km, is_share=False).limits()
    assert 0.93 < np.mean((lower <= 8) & (upper >= 8)) < 0.97


@pytest.mark.parametrize("is_share", [True, False])
def test_none_found_has_an_upper_limit_and_one_replicate_has_no_limits(is_share):
    lower, upper = ratio_of_rows(np.array([[0.0, 3], [0, 0]]), np.array([[50.0, 9], [60, 0]]), is_share).limits()
    assert lower[0] == 0 < upper[0]
    assert np.isnan([lower[1], upper[1]]).all()
