"""Roaming dogs from counts along routes: dogs per km x street length / detection (United Against Rabies 2026)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from earnotch.estimators.counts.block_counts import ENOUGH_UNITS
from earnotch.estimators.counts.detection import Detection, detection_from
from earnotch.estimators.distributions import pooled, t_975
from earnotch.estimators.estimate import CheckedEstimate, log_limits, raised, require, require_counts
from earnotch.messages import Message


@dataclass(frozen=True)
class StreetZone:
    """`dogs` and `km` have an entry for each route, with its repeat counts averaged."""

    dogs: Sequence[float]
    km: Sequence[float]
    street_km: float


@dataclass(frozen=True)
class StreetEstimate(CheckedEstimate):
    dogs_per_km: float
    visible: float
    """Dogs in sight at one time, before allowing for detection."""
    detection: float
    cv: float


def street_count(zones: Sequence[StreetZone], detection: Detection | None = None) -> StreetEstimate:
    """The sum over zones. They share one detection, so its error does not average out."""
    detection = detection or detection_from()
    densities = [_density(zone) for zone in zones]
    visible = sum(zone.street_km * density for zone, (density, _, _) in zip(zones, densities, strict=True))
    require(visible > 0, Message("surveys.none_on_any_route"), "no_dogs_seen")
    sampling = [
        (variance * (zone.street_km / visible) ** 2, freedom)
        for zone, (_, variance, freedom) in zip(zones, densities, strict=True)
    ]
    variance, freedom = pooled([*sampling, (detection.cv**2, math.inf)])
    size, cv = visible / detection.value, math.sqrt(variance)
    lower, upper = log_limits(size, cv, t_975(freedom))
    # However uncertain detection is, it is not above 1.
    counted, counted_freedom = pooled(sampling)
    return StreetEstimate(
        size,
        max(lower, log_limits(visible, math.sqrt(counted), t_975(counted_freedom))[0]),
        upper,
        visible / sum(zone.street_km for zone in zones),
        visible,
        detection.value,
        cv,
        cautions=raised(
            no_replicates=any(len(zone.dogs) == 1 for zone in zones),
            assumed_detection=detection.is_assumed,
            few_units=sum(len(zone.dogs) for zone in zones) < ENOUGH_UNITS,
        ),
    )


def _density(zone: StreetZone) -> tuple[float, float, float]:
    """Dogs per km, its variance between routes (no less than a Poisson count's) and its degrees of freedom."""
    require(len(zone.dogs) == len(zone.km) > 0, Message("calculators.ragged_routes"))
    require_counts(*zone.dogs)
    require(all(0 < km < 1e9 for km in (*zone.km, zone.street_km)), Message("surveys.bad_length"))
    dogs, km, routes = np.array(zone.dogs, dtype=float), np.array(zone.km, dtype=float), len(zone.dogs)
    density, length = float(dogs.sum() / km.sum()), float(km.sum())
    if routes == 1:
        return density, density / length, math.inf
    between = routes / (routes - 1) * float(((dogs - density * km) ** 2).sum()) / length**2
    return density, max(between, density / length), routes - 1
