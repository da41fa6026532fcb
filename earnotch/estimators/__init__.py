"""The statistics: pure functions, numbers in, a frozen result out. `__all__` is the public part."""

from earnotch.errors import CannotEstimateError
from earnotch.estimators.estimate import Estimate
from earnotch.estimators.hiby2011 import hiby

__all__ = ["CannotEstimateError", "Estimate", "hiby"]
