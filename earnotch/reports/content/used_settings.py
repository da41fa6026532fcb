"""The settings that bear on one city's figures, as they would be written."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

from earnotch.settings import Settings
from earnotch.settings.estimation import Event, Silence, SurvivalRule

if TYPE_CHECKING:
    from earnotch.reports.content.report_data import ReportData


def estimate_settings(settings: Settings, city: str) -> list[tuple[str, dict[str, object]]]:
    """Those that the number of dogs rests on, by section."""
    estimation, key = settings.estimate, settings.city_key(city)
    values = estimation.model_dump(exclude={"silence", "event"}, exclude_none=True)
    if estimation.method == "joint" and "survival_se" not in estimation.model_fields_set:
        del values["survival_se"]  # Written out, it would narrow the prior.
    if isinstance(estimation.register_complete, tuple):
        del values["register_complete"]
        if key in map(settings.city_key, estimation.register_complete):
            values["register_complete"] = True
    arrays: dict[str, Sequence[Silence | Event | SurvivalRule]] = {
        "estimate.silence": estimation.silence,
        "estimate.event": estimation.event,
        "survival": settings.survival,
    }
    own = (
        (name, rule.model_dump(exclude_none=True))
        for name, rules in arrays.items()
        for rule in rules
        if settings.city_key(rule.city or city) == key
    )
    return [("estimate", values), *own]


def used_settings(settings: Settings, data: "ReportData") -> list[tuple[str, str]]:
    """Each section's name and values. None says anything of another city."""
    city = data.city
    sections = [
        ("programme", settings.programme.model_dump(include={"timezone", "date_order"}, exclude_none=True)),
        ("city", settings.city_named(city).model_dump(include={"pool_zones", "boundaries"}, exclude_defaults=True)),
        *estimate_settings(settings, city),
        ("plan", settings.plan.model_dump(exclude_none=True)),
    ]
    if "methods" in data.tables:
        sections.append(("surveys", settings.surveys.model_dump(exclude={"area"}, exclude_none=True)))
        sections += [
            ("surveys.area", area.model_dump(exclude={"city"}, exclude_none=True)) for area in settings.areas_of(city)
        ]
    return [
        (name, ", ".join(f"{key} = {_written(value)}" for key, value in values.items()))
        for name, values in sections
        if values
    ]


def _written(value: object) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return f"{value:.0f}" if is_whole else json.dumps(value, ensure_ascii=False)
