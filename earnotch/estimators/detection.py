"""The chance that a street count sees a dog that roams there."""

import math
from dataclasses import dataclass
from statistics import stdev

from earnotch.estimators.estimate import Z_95, require

DEFAULT_DETECTION = 0.4
PUBLISHED = {
    "bulgaria-rural": (0.41, 0.41),
    "bulgaria-suburban": (0.42, 0.42),
    "cambodia-rural": (0.43, 0.43),
    "cambodia-urban": (0.43, 0.43),
    "guatemala-suburban": (0.12, 0.12),
    "guatemala-urban": (0.19, 0.87),
    "haiti-rural": (0.15, 0.29),
    "haiti-suburban": (0.09, 0.59),
    "haiti-urban": (0.03, 0.78),
    "india-rural": (0.33, 0.33),
    "india-urban": (0.40, 0.40),
    "italy-rural": (0.11, 0.41),
    "kosovo-rural": (0.37, 0.37),
    "kosovo-urban": (0.58, 0.58),
    "moldova-suburban": (0.48, 0.48),
    "nepal-urban": (0.44, 0.44),
    "romania-urban": (0.39, 0.39),
    "ukraine-urban": (0.07, 0.16),
    "zambia-urban": (0.07, 0.59),
}
"""The lowest and highest values found in each setting, as United Against Rabies 2026 lists them."""


@dataclass(frozen=True)
class Detection:
    value: float
    cv: float
    is_assumed: bool = False


def detection_from(source: float | str | None = None, se: float | None = None) -> Detection:
    """A programme's own figure, a key of `PUBLISHED`, or with neither the guide's 0.4.

    With no `se`, a single figure is as uncertain as the published single figures differ, a range is read as 95% limits
    (if that is wider), and the default is as uncertain as all the settings differ.
    """
    middles = {name: math.sqrt(low * high) for name, (low, high) in PUBLISHED.items()}
    cv = stdev(math.log(low) for low, high in PUBLISHED.values() if low == high)
    if source is None:
        value, cv = DEFAULT_DETECTION, stdev(map(math.log, middles.values()))
    elif isinstance(source, str):
        require(source in PUBLISHED, f'"{source}" is not a published setting. Use {", ".join(PUBLISHED)}.')
        value, cv = middles[source], max(cv, math.log(PUBLISHED[source][1] / middles[source]) / Z_95)
    else:
        value = source
    require(0 < value <= 1, "Detection must be above 0 and at most 1.")
    require(se is None or 0 <= se < 1, "The standard error of detection must be from 0 to below 1.")
    is_own = se is not None and isinstance(source, float | int)
    return Detection(value, cv if se is None else se / value, not is_own)
