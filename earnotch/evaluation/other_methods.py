"""Every table that comes from a city's other surveys."""

from earnotch.evaluation.city import City, Tables
from earnotch.settings import Settings


def other_method_tables(city: City, settings: Settings, ear_notch: Tables) -> Tables:
    return {}
