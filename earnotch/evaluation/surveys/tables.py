"""Every table that comes from a city's other surveys."""

from collections.abc import Collection

import polars as pl

from earnotch.estimators.counts.households import Basis
from earnotch.evaluation.city import City, Tables
from earnotch.evaluation.surveys.blocks import add_blocks
from earnotch.evaluation.surveys.builder import SurveyEstimate, SurveyTableBuilder
from earnotch.evaluation.surveys.campaigns import add_campaigns
from earnotch.evaluation.surveys.captures import add_captures
from earnotch.evaluation.surveys.comparison import NotchEstimates, add_cross_checks, add_ear_notch, add_unowned
from earnotch.evaluation.surveys.conditions import add_conditions
from earnotch.evaluation.surveys.households import add_households
from earnotch.evaluation.surveys.rounds import city_records
from earnotch.evaluation.surveys.streets import add_human_ratios, add_street_counts
from earnotch.evaluation.surveys.totals import sizes
from earnotch.evaluation.surveys.vaccination import add_vaccination
from earnotch.settings import Settings


class OtherSurveys:
    """Their own estimates come first, since the joint model takes those in. `tables` then sets them beside it."""

    def __init__(self, city: City, settings: Settings) -> None:
        self._city, self._settings = city, settings
        areas, surveys = settings.areas_of(city.name), settings.surveys
        self.builder = builder = SurveyTableBuilder(city.name, sizes(areas, "km2"))
        if (captures := city_records(city, "capture_records")).height:
            add_captures(builder, captures, city.months[-1])
        if (blocks := city_records(city, "block_records")).height:
            add_blocks(builder, city, blocks, sizes(areas, "blocks"), surveys.guide_variance)
        add_street_counts(builder, city, areas, surveys)
        if (homes := city_records(city, "household_records")).height:
            totals: dict[Basis, dict[str, float]] = {basis: sizes(areas, basis) for basis in ("households", "people")}
            add_households(builder, city, homes, totals)
        self._register, transects = city_records(city, "daily_vaccinations"), city_records(city, "transect_counts")
        self._has_campaigns = bool(self._register.height or transects.height)
        self._assessed = (
            add_vaccination(builder, self._register, transects, homes, surveys.target_coverage)
            if transects.height
            else {}
        )

    def tables(self, by_notches: pl.DataFrame, used: Collection[SurveyEstimate]) -> Tables:
        """Only the tables that have rows. `problems` holds each refusal and failed check as a warning."""
        builder, city, notches = self.builder, self._city, NotchEstimates(by_notches)
        if self._has_campaigns:
            add_campaigns(builder, city, self._register, self._assessed, notches, self._settings)
        if (conditions := city_records(city, "survey_conditions")).height:
            add_conditions(builder, conditions)
        add_human_ratios(builder, city, self._settings.areas_of(city.name))
        if builder.estimates or builder.km2:
            add_ear_notch(builder, notches)
            add_unowned(builder)
            add_cross_checks(builder, notches)
        builder.mark_used(used)
        return builder.tables()
