"""The arithmetic of Hiby et al. 2011, kept so that their figures can be reproduced."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from earnotch.estimators.arrays import Floats
from earnotch.estimators.estimate import Z_95, Estimate
from earnotch.messages import Message
from earnotch.messages.errors import CannotEstimateError

if TYPE_CHECKING:
    from earnotch.estimators.ear_notch.daily import Abundance


@dataclass(frozen=True)
class HibyEstimate(Estimate):
    cv: float


def hiby(marked_alive: float, marked_share: float, cv_marked: float, cv_share: float, z: float = Z_95) -> HibyEstimate:
    """N = r / p, CV(N)^2 = CV(r)^2 + CV(p)^2, limits N (1 +- z CV), the lower no less than zero."""
    if not (0 < marked_alive < math.inf and 0 < marked_share <= 1):
        raise CannotEstimateError(Message("calculators.bad_marks"))
    if not all(0 <= value < math.inf for value in (cv_marked, cv_share, z)):
        raise CannotEstimateError(Message("calculators.bad_variation"))
    estimate, cv = marked_alive / marked_share, math.hypot(cv_marked, cv_share)
    return HibyEstimate(estimate, max(estimate * (1 - z * cv), 0), estimate * (1 + z * cv), cv)


def cv_marked_cap(survival: float, survival_se: float) -> float:
    """The paper's ceiling on CV(r): (1 - S) se / ((1 - S)^2 + se^2)."""
    return (1 - survival) * survival_se / ((1 - survival) ** 2 + survival_se**2) if survival_se else 0.0


def hiby_limits(abundance: "Abundance", survival: float, survival_se: float) -> tuple[Floats, Floats, Floats]:
    """Lower limits, upper limits and CVs as `hiby` gives them, with CV(r) by the delta method up to the cap."""
    cv_marked = np.minimum(abundance.gradient * survival_se, cv_marked_cap(survival, survival_se))
    cv = np.sqrt(cv_marked**2 + abundance.sampling)
    return abundance.estimate * np.maximum(1 - Z_95 * cv, 0), abundance.estimate * (1 + Z_95 * cv), cv
