"""The model of Totton et al. 2010, for intact dogs D and sterilised dogs N.

D' = bD - nD - cD(D + N) and N' = nD - cN(D + N), with birth rate b, sterilisation rate n and competition c.
The paper steps a year at a time ("annual"); "continuous" solves the equations exactly.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from earnotch.estimators.arrays import Floats, ratio
from earnotch.messages import Message
from earnotch.messages.errors import CannotEstimateError

Stepping = Literal["annual", "continuous"]

BIRTH_RATE, BIRTH_RATE_SD, BIRTH_RATE_RANGE = 1.01412, 0.3368, (0.2066, 1.979)
STERILISATION_RATE_CV, COMPETITION_CV = 0.02255 / 0.7048, 0.000029 / 0.00112
"""From the paper's table 1."""

_FASTEST = 50
"""A sterilisation rate that clears the streets in a week. Anything faster is the same, and would overflow."""


@dataclass(frozen=True)
class Model:
    """Today's dogs and the yearly rates. The fields are arrays that broadcast together, such as one value a draw."""

    intact: Floats
    sterilised: Floats
    birth_rate: Floats
    sterilisation_rate: Floats
    competition: Floats

    @classmethod
    def of(cls, *values: ArrayLike) -> "Model":
        return cls(*np.broadcast_arrays(*(np.asarray(value, dtype=np.float64) for value in values)))

    @property
    def dogs(self) -> Floats:
        return self.intact + self.sterilised

    @property
    def equilibrium(self) -> Floats:
        """(b - n) / c, or none where dogs are sterilised faster than they are born."""
        return np.maximum(self.birth_rate - self.sterilisation_rate, 0) / self.competition * (self.intact > 0)

    @property
    def equilibrium_share(self) -> Floats:
        return np.minimum(self.sterilisation_rate / self.birth_rate, 1)

    @property
    def holding_rate(self) -> Floats:
        """The n whose equilibrium is today's population."""
        return np.maximum(self.birth_rate - self.competition * self.dogs, 0)

    def path(self, years: Floats, stepping: Stepping) -> tuple[Floats, Floats]:
        """All dogs and sterilised dogs, with `years` as a new last axis. Annual steps need whole years."""
        return self._stepped(years) if stepping == "annual" else self._solved(years)

    def _stepped(self, years: Floats) -> tuple[Floats, Floats]:
        intact, sterilised, b, n, c = np.broadcast_arrays(*vars(self).values())
        states = [(intact + sterilised, sterilised)]
        for _ in range(int(years.max())):
            # A whole year's step could otherwise kill or sterilise more dogs than there are.
            survival = 1 - c * (intact + sterilised)
            present = np.maximum(survival + b, 0) * intact
            operated = np.minimum(n * intact, present)
            intact, sterilised = present - operated, np.maximum(survival * sterilised + operated, 0)
            states.append((intact + sterilised, sterilised))
        dogs, sterilised = np.moveaxis(np.array(states)[years.astype(np.int64)], 0, -1)
        return dogs, sterilised

    def _solved(self, years: Floats) -> tuple[Floats, Floats]:
        """Without deaths the equations are linear. Deaths divide both by 1 + c times the integral of that total."""
        intact, sterilised, b, n, c = (value[..., None] for value in vars(self).values())
        n = np.minimum(n, _FASTEST)
        growth = np.where(np.abs(b - n) < 1e-6, 1e-6, b - n)
        lived = np.expm1(growth * years) / growth
        thinning = 1 + c * ((intact + sterilised) * years + b * intact * (lived - years) / growth)
        return (intact + sterilised + b * intact * lived) / thinning, (sterilised + n * intact * lived) / thinning


def fit_two_counts(start: Model, dogs: float, share: float, years: float, stepping: Stepping) -> Model:
    """The paper's fit: the n and c that lead, at the birth rate of `start`, to `dogs` with `share` sterilised."""

    def misfit(logs: Floats) -> Floats:
        model = replace(start, sterilisation_rate=np.exp(logs[..., 0]), competition=np.exp(logs[..., 1]))
        total, sterilised = (x[..., 0] for x in model.path(np.array([years]), stepping))
        return np.stack([total / dogs - 1, sterilised / dogs - share], axis=-1)

    logs = np.log([float(start.birth_rate) * share, float(start.birth_rate) * (1 - share) / dogs])
    for _ in range(200):
        here, *nudged = misfit(logs + np.array([[0, 0], [1e-6, 0], [0, 1e-6]]))
        if np.abs(here).max() < 1e-9:
            return Model.of(start.intact, start.sterilised, start.birth_rate, *np.exp(logs))
        logs -= np.clip(np.linalg.lstsq((np.array(nudged) - here).T / 1e-6, here)[0], -0.5, 0.5)
    raise CannotEstimateError(Message("calculators.no_rates_fit"))


def fit_to_register(dogs: Floats, sterilised: Floats, operations: float, stepping: Stepping) -> tuple[Floats, Floats]:
    """b and c from monthly series (the last axis) over whole years, and the `operations` done in that time.

    Summed over the period, the model's equations give c sum(N T) = operations - change in N, and
    b sum(D) = change in T + c sum(T^2), where T = D + N.
    """

    def over_years(monthly: Floats) -> Floats:
        if stepping == "annual":
            return np.asarray(monthly[..., :-1:12].sum(axis=-1))
        return np.asarray(np.trapezoid(monthly, dx=1 / 12))

    competition = ratio(operations - (sterilised[..., -1] - sterilised[..., 0]), over_years(sterilised * dogs))
    births = dogs[..., -1] - dogs[..., 0] + competition * over_years(dogs**2)
    return ratio(births, over_years(np.maximum(dogs - sterilised, 0))), competition


def balancing_competition(birth_rate: ArrayLike, intact: Floats, sterilised: Floats) -> Floats:
    """The c at which today's deaths equal today's births. The paper's own c holds only for an area of its size."""
    return ratio(np.asarray(birth_rate) * intact, (intact + sterilised) ** 2)
