"""The chance that a street count sees a dog that roams there."""

import math
from dataclasses import dataclass
from statistics import stdev

from earnotch.core.published_detection import PUBLISHED_DETECTION
from earnotch.estimators.estimate import Z_95, require
from earnotch.messages import Message

DEFAULT_DETECTION = 0.4
UNEVEN_CV = 0.2
"""Tallies cannot show whether some dogs are easier to see, which can raise their figure by a third."""


@dataclass(frozen=True)
class Detection:
    value: float
    cv: float
    is_assumed: bool = False


def detection_from(source: float | str | None = None, se: float | None = None) -> Detection:
    """A programme's own figure, a published setting's name, or with neither the guide's 0.4.

    With no `se`, a single figure is as uncertain as the published single figures differ, a range is read as 95% limits
    (if that is wider), and the default is as uncertain as all the settings differ.
    """
    middles = {name: math.sqrt(low * high) for name, (low, high) in PUBLISHED_DETECTION.items()}
    cv = stdev(math.log(low) for low, high in PUBLISHED_DETECTION.values() if low == high)
    if source is None:
        value, cv = DEFAULT_DETECTION, stdev(map(math.log, middles.values()))
    elif isinstance(source, str):
        require(source in middles, Message("calculators.unknown_detection", source=source, settings=middles))
        value, cv = middles[source], max(cv, math.log(PUBLISHED_DETECTION[source][1] / middles[source]) / Z_95)
    else:
        value = source
    require(0 < value <= 1, Message("calculators.bad_detection"))
    require(se is None or 0 <= se < 1, Message("calculators.bad_detection_se"))
    is_own = se is not None and isinstance(source, float | int)
    return Detection(value, cv if se is None else se / value, not is_own)
