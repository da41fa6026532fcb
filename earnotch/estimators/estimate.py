"""The result that every estimator shares."""

from dataclasses import dataclass

Z_95 = 1.96


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% limits."""

    estimate: float
    lower: float
    upper: float
