from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from earnotch.estimators.projection.totton import Model, fit_to_register, fit_two_counts
from earnotch.messages.errors import CannotEstimateError

JODHPUR = Model.of(407, 283, 1.01412, 0.80437, 0.00099584)


def test_carrying_on_matches_totton_2010():
    assert JODHPUR.equilibrium == pytest.approx(210.6, abs=0.05)
    assert (1 - JODHPUR.equilibrium / 690, JODHPUR.equilibrium_share) == pytest.approx((0.69, 0.79), abs=0.005)
    assert JODHPUR.path(np.array([13.0, 18]), "continuous")[0].round().tolist() == [244, 225]


def test_holding_steady_matches_totton_2010_but_for_its_31_percent():
    held = replace(JODHPUR, sterilisation_rate=JODHPUR.holding_rate)
    assert (held.sterilisation_rate, held.equilibrium) == pytest.approx((0.327, 690), abs=0.0005)
    assert held.equilibrium_share == pytest.approx(0.32, abs=0.005)


def test_stopping_matches_totton_2010():
    dogs, sterilised = replace(JODHPUR, sterilisation_rate=np.array(0.0)).path(np.array([4.0]), "continuous")
    assert sterilised / dogs == pytest.approx([0.01], abs=0.005)


@pytest.mark.parametrize(("stepping", "n", "c"), [("annual", 0.803, 0.000993), ("continuous", 0.993, 0.001076)])
def test_the_fit_matches_totton_2010(stepping, n, c):
    fitted = fit_two_counts(JODHPUR, 453, 0.723, 2, stepping)
    assert (round(float(fitted.sterilisation_rate), 3), round(float(fitted.competition), 6)) == (n, c)


def test_growth_beyond_the_birth_rate_cannot_be_fitted():
    with pytest.raises(CannotEstimateError):
        fit_two_counts(JODHPUR, 50_000, 0.7, 2, "continuous")


@given(st.floats(0.1, 2), st.floats(0, 3), st.floats(1e-4, 2e-3), st.booleans())
def test_the_exact_solution_solves_the_equations(b, n, c, is_balanced):
    n = b if is_balanced else n

    def change(_, y):
        return [(b - n - c * sum(y)) * y[0], n * y[0] - c * sum(y) * y[1]]

    intact, sterilised = solve_ivp(change, (0, 6), [407, 283], rtol=1e-8, atol=1e-8).y[:, -1]
    found = Model.of(407, 283, b, n, c).path(np.array([6.0]), "continuous")
    assert np.ravel(found) == pytest.approx([intact + sterilised, sterilised], rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("stepping", ["annual", "continuous"])
@pytest.mark.parametrize("n", [0, 0.4, 0.8])
def test_paths_end_at_the_equilibrium(stepping, n):
    model = replace(JODHPUR, sterilisation_rate=np.array(n))
    assert model.path(np.array([100.0]), stepping)[0] == pytest.approx([model.equilibrium])


@pytest.mark.parametrize("stepping", ["annual", "continuous"])
def test_the_fit_to_a_register_recovers_the_rates(stepping):
    years = np.arange(37) / 12
    dogs, sterilised = JODHPUR.path(years, stepping)
    intact = dogs - sterilised
    operations = 0.80437 * (intact[:-1:12].sum() if stepping == "annual" else np.trapezoid(intact, years))
    assert fit_to_register(dogs, sterilised, operations, stepping) == pytest.approx((1.01412, 0.00099584), rel=1e-3)
