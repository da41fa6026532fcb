"""Street surveys scaled up by street length, and first guesses from human-to-dog ratios."""

from collections.abc import Sequence

import polars as pl

from earnotch import estimators
from earnotch.estimators.estimate import UnsupportedError
from earnotch.evaluation.city import City
from earnotch.evaluation.surveys.builder import Scope, SurveyTableBuilder, attempt, cautioned
from earnotch.evaluation.surveys.captures import measured_detection
from earnotch.evaluation.surveys.rounds import Round, city_records, one_spelling, runs
from earnotch.evaluation.surveys.totals import extent, sampling_frame, sizes
from earnotch.messages import Message
from earnotch.settings.surveys import OWN_STUDY, Area, DetectionSource

_LONGEST_DAYS = 62


def add_street_counts(builder: SurveyTableBuilder, city: City, areas: Sequence[Area], default: DetectionSource) -> None:
    lengths = sizes(areas, "street_km")
    walks = city_records(city, "street_walks") if lengths else pl.DataFrame()
    if walks.is_empty():
        return
    source = next((area for area in areas if area.detection), default)
    if source.detection == OWN_STUDY:
        detection = measured_detection(builder)
    else:
        detection = estimators.detection_from(source.detection, source.detection_se)
    for run in runs(one_spelling(walks, "route"), _LONGEST_DAYS):
        month = Round(None, run).month
        found = sampling_frame(run.with_columns(stratum=pl.lit(None, pl.String)), lengths)
        zones = {
            name: _routes(rows, found.totals[name])
            for name in found.totals
            if (rows := found.rows.filter(pl.col("stratum") == name)).height
        }
        if not zones:
            refusal = UnsupportedError("no_total", Message("surveys.no_street_length"))
            builder.add(Scope("surveyed_area", None, month), "street_count", "roaming_adults", refusal)
        scopes = {Scope("zone", name, month): [zone] for name, zone in zones.items() if name}
        if len(zones) > 1 or "" in zones:
            scopes = {Scope(extent(city, zones, lengths), None, month): list(zones.values())} | scopes
        for scope, parts in scopes.items():
            builder.add(scope, "street_count", "roaming_adults", attempt(estimators.street_count, parts, detection))


def _routes(walks: pl.DataFrame, street_km: float) -> estimators.StreetZone:
    """Repeat counts of a route see the same streets, so they make one replicate. A walk with no route stands alone."""
    alone = pl.when(pl.col("route").is_null()).then(pl.int_range(pl.len())).alias("alone")
    routes = walks.group_by("zone", "route", alone, maintain_order=True).agg(pl.mean("dogs"), pl.mean("km"))
    return estimators.StreetZone(routes["dogs"].to_list(), routes["km"].to_list(), street_km)


def add_human_ratios(builder: SurveyTableBuilder, city: City, areas: Sequence[Area]) -> None:
    rated = {area.name or "": area for area in areas if area.people_per_dog}
    scopes = {Scope("zone", name) if name else Scope("city"): [area] for name, area in rated.items()}
    if rated and "" not in rated and (len(rated) > 1):
        scopes = {Scope(extent(city, rated, sizes(areas, "people"))): list(rated.values())} | scopes
    for scope, parts in scopes.items():
        result = estimators.human_ratio(
            [
                estimators.RatioStratum(
                    area.people or 0, area.people_per_dog or 0, area.confined or 0, area.people_per_dog_range
                )
                for area in parts
            ]
        )
        builder.add(scope, "human_ratio", "roaming_dogs", result)
        if all(area.confined is not None for area in parts):
            builder.add(scope, "human_ratio", "all_dogs", cautioned(result.all_dogs, *result.cautions))
