"""Cities through the real intake and as far as their estimates. Checks and the look-ahead would double the time."""

import logging

import polars as pl

from earnotch.core.months import parse_month
from earnotch.evaluation.city import City, Tables, city_places, read_cities
from earnotch.evaluation.counts import read_surveys, route_counts
from earnotch.evaluation.ear_notch.tables import population_tables
from earnotch.evaluation.register import read_register
from earnotch.evaluation.results import Results
from earnotch.evaluation.surveys.tables import OtherSurveys
from earnotch.settings import Settings
from earnotch.sql.warehouse import open_warehouse
from earnotch.uploads import inbox
from earnotch.values.places import Gazetteer
from tests.programme import Programme
from tests.simulation.scenarios import MONTH
from tests.simulation.study import Study

inbox.QUIET_SECONDS = 0
logging.disable(logging.INFO)


def cities_of(programme: Programme, month: str = MONTH) -> list[City]:
    programme.load()
    workspace = programme.workspace
    gazetteer = Gazetteer(workspace.settings, workspace)
    with open_warehouse(workspace) as warehouse:
        places = city_places(warehouse, gazetteer)
        return list(read_cities(warehouse, workspace.settings, gazetteer, places, parse_month(month)))


def estimated(city: City, settings: Settings) -> Tables:
    surveys = read_surveys(city)
    routes = route_counts(surveys, "adults", settings.estimate.window_months)
    return population_tables(
        read_register(city), surveys, routes, settings, OtherSurveys(city, settings).builder.estimates
    )[1]


class EstimatesOnly(Study):
    def run(self) -> None:
        settings = self.programme.workspace.settings
        tables = {city.name: estimated(city, settings) for city in cities_of(self.programme)}
        self.month, self.results = MONTH, Results(parse_month(MONTH), tables, pl.DataFrame(), pl.DataFrame(), {})
