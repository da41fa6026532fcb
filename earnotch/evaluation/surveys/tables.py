"""Every table that comes from a city's other surveys."""

from earnotch.evaluation.city import City, Tables
from earnotch.evaluation.surveys.blocks import add_blocks
from earnotch.evaluation.surveys.builder import SurveyTableBuilder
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


def other_method_tables(city: City, settings: Settings, ear_notch: Tables) -> Tables:
    """Only the tables that have rows. `problems` holds each refusal and failed check as a warning."""
    areas, surveys = settings.areas_of(city.name), settings.surveys
    builder, notches = SurveyTableBuilder(city.name, sizes(areas, "km2")), NotchEstimates(ear_notch["estimates"])
    if (captures := city_records(city, "capture_records")).height:
        add_captures(builder, captures, city.months[-1])
    if (blocks := city_records(city, "block_records")).height:
        add_blocks(builder, city, blocks, sizes(areas, "blocks"), surveys.guide_variance)
    add_street_counts(builder, city, areas, surveys)
    if (homes := city_records(city, "household_records")).height:
        add_households(
            builder, city, homes, {"households": sizes(areas, "households"), "people": sizes(areas, "people")}
        )
    register, transects = city_records(city, "daily_vaccinations"), city_records(city, "transect_counts")
    if register.height or transects.height:
        assessed = (
            add_vaccination(builder, register, transects, homes, surveys.target_coverage) if transects.height else {}
        )
        add_campaigns(builder, city, register, assessed, notches, settings)
    if (conditions := city_records(city, "survey_conditions")).height:
        add_conditions(builder, conditions)
    add_human_ratios(builder, city, areas)
    if builder.estimates or builder.km2:
        add_ear_notch(builder, notches)
        add_unowned(builder)
        add_cross_checks(builder, notches)
    return builder.tables()
