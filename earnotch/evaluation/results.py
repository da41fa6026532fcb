"""Everything that a month's run finds, city by city."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from earnotch.evaluation.city import City, ReadOnlyTables, Tables
from earnotch.evaluation.ear_notch.joint.estimates import by_notches_alone
from earnotch.evaluation.ear_notch.tables import ear_notch_tables
from earnotch.evaluation.indicators.street import route_table
from earnotch.evaluation.surveys.tables import OtherSurveys
from earnotch.messages.problems import problem_table
from earnotch.settings import Settings

ACROSS_CITIES = ("city_comparisons",)
FAULTY_TABLE = "faulty_table"
"""The check of a problem that nothing but a mended earnotch can release."""


@dataclass(frozen=True)
class Results:
    month: int
    cities: dict[str, ReadOnlyTables]
    problems: pl.DataFrame
    """With `cities`: those that each problem concerns, or null where it may concern any."""
    inputs: pl.DataFrame
    """The uploads that count, for each city: `city`, `upload_id`, `file`, `sha256`, `rows_kept`, `rows_set_aside`."""
    digests: dict[str, str]
    """For each city, of all that its tables rest on. Those in ACROSS_CITIES rest on the other cities too."""

    @property
    def table_names(self) -> list[str]:
        return list(dict.fromkeys(name for tables in self.cities.values() for name in tables))

    @cached_property
    def sound_cities(self) -> list[str]:
        """Those whose tables all meet their schemas. No other gets a report."""
        faulty = set(self.problems.filter(check=FAULTY_TABLE)["city"])
        return [city for city in self.cities if faulty.isdisjoint((city, None))]

    def table(self, name: str) -> pl.DataFrame:
        return pl.concat(tables[name] for tables in self.cities.values() if name in tables)

    def problems_of(self, city: str) -> pl.DataFrame:
        return self.problems.filter(pl.col("cities").list.contains(city).fill_null(True))


def evaluate_city(city: City, settings: Settings) -> Tables:
    """It rests on nothing but its arguments. Either family of tables may have one named `problems`."""
    surveys = OtherSurveys(city, settings)
    population, notches = ear_notch_tables(city, settings, surveys.builder.estimates)
    used = population.joint.surveys_used if population.joint else ()
    others = surveys.tables(by_notches_alone(population, notches["estimates"]), used)
    problems = pl.concat(family.get("problems", problem_table()) for family in (notches, others))
    return notches | others | {"routes": route_table(city), "problems": problems}
