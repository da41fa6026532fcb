"""Every table that rests on a city's ear notches."""

from earnotch.evaluation.city import City, Tables
from earnotch.evaluation.population import cohort_table, estimate_population, estimate_table
from earnotch.settings import Settings


def ear_notch_tables(city: City, settings: Settings) -> Tables:
    population = estimate_population(city, settings.estimate, settings.survival)
    return {"cohorts": cohort_table(population), "estimates": estimate_table(population)}
