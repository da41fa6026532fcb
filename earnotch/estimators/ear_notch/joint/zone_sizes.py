"""What foretells a zone's number of dogs when its own marks do not: dogs per km on its routes, times its size."""

from dataclasses import dataclass

import numpy as np

from earnotch.estimators.arrays import Flags, Floats, or_zero, ratio
from earnotch.estimators.ear_notch.joint.priors import PRIORS, Prior
from earnotch.estimators.ear_notch.joint.records import ANYWHERE, Records


@dataclass(frozen=True)
class ExpectedLevels:
    """Of each zone's log N, against the usual zone's."""

    mean: Floats
    variance: Floats
    """What is added for a zone that lacks a figure which the others have."""
    spread: Prior


def expected_levels(records: Records) -> ExpectedLevels:
    zones = len(records.daily)
    sizes = np.full(zones, np.nan) if records.sizes is None else np.log(records.sizes)
    parts = [part for part in (_log_densities(records), sizes) if np.isfinite(part).sum() > 1]
    mean, variance = np.zeros(zones), np.zeros(zones)
    for part in parts:
        mean += or_zero(part - np.nanmean(part))
        variance += np.isnan(part) * max(np.nanvar(part, ddof=1), PRIORS.zone_level_by_routes.sd**2)
    spread = (PRIORS.zone_level, PRIORS.zone_level_by_routes, PRIORS.zone_level_by_streets)[len(parts)]
    return ExpectedLevels(mean, variance, spread)


def _log_densities(records: Records) -> Floats:
    """A route of unknown length is taken to be as long as the others."""
    counts, zones = records.counts, len(records.daily)
    walks = counts.take((counts.route >= 0) & (counts.walks > 0) & (counts.zone != ANYWHERE))
    km = np.full(len(walks.route), np.nan) if records.routes is None else records.routes.km[walks.route]
    is_known: Flags = km > 0
    km = np.where(is_known, km, np.median(km[is_known]) if is_known.any() else 1)
    return np.log(
        ratio(np.bincount(walks.zone, walks.adults, zones) + 1, np.bincount(walks.zone, walks.walks * km, zones))
    )
