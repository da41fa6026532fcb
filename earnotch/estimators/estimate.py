"""The result that every estimator shares, and the ways in which one declines or warns."""

import math
from dataclasses import dataclass, field

from earnotch.messages import Message
from earnotch.messages.errors import CannotEstimateError
from earnotch.messages.wording import entries

Z_95 = 1.96


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% limits."""

    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class CheckedEstimate(Estimate):
    """`upper` is infinite where the data sets no ceiling, and both limits are NaN where it shows no spread."""

    cautions: tuple[str, ...] = field(default=(), kw_only=True)
    """The assumptions that look doubtful, gravest first: keys of `earnotch.estimators.CAUTIONS`."""


def caution(code: str) -> Message:
    return Message(f"cautions.{code}")


CAUTIONS = {code: str(caution(code)) for code in entries("cautions")}
"""What each caution means, and what to do about it, in English."""


class UnsupportedError(CannotEstimateError):
    """`code` is the reason as the output tables give it."""

    def __init__(self, code: str, message: Message) -> None:
        super().__init__(message)
        self.code = code
        self.exit_status = 2 if code == "invalid_input" else 1

    def __reduce__(self) -> tuple[type, tuple[str, Message]]:
        return type(self), (self.code, self.message)


def require(is_met: object, message: Message, code: str = "invalid_input") -> None:
    if not is_met:
        raise UnsupportedError(code, message)


def require_counts(*values: float) -> None:
    require(all(0 <= value < 1e12 for value in values), Message("surveys.bad_counts"))


def raised(**checks: object) -> tuple[str, ...]:
    """The names of the checks that are true, in order."""
    return tuple(name for name, is_raised in checks.items() if is_raised)


def log_limits(estimate: float, cv: float, quantile: float = Z_95) -> tuple[float, float]:
    """Limits that are even on the log scale, so never below zero."""
    spread = math.exp(min(quantile * cv, 700))
    return estimate / spread, estimate * spread
