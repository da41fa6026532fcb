"""From the warehouse to the tables of each city that has changed."""

from dataclasses import dataclass
from functools import partial

from earnotch.core.batches import batched_by_size
from earnotch.evaluation.cache import CityResults, read_cached
from earnotch.evaluation.city import City, Tables, city_places, read_cities
from earnotch.evaluation.digests import city_digests
from earnotch.evaluation.results import evaluate_city
from earnotch.settings import Settings
from earnotch.settings.workspace import Workspace
from earnotch.sql.warehouse import open_warehouse
from earnotch.tasks.step import Step
from earnotch.values.places import Gazetteer

_JOB_SECONDS = 1


@dataclass(frozen=True)
class EstimateJob:
    settings: Settings
    cities: list[City]

    @property
    def seconds(self) -> float:
        return sum(_seconds(self.settings, city) for city in self.cities)


def _seconds(settings: Settings, city: City) -> float:
    return (0.03 + len(city.zones) * len(city.months) / 100_000) * (4 if settings.estimate.method == "joint" else 1)


@dataclass(frozen=True)
class Changes:
    month: int
    digests: dict[str, str]
    """Of every city, in order."""
    cached: dict[str, CityResults]
    """What an earlier run made of the cities that have not changed."""
    cities: list[City]
    """The others."""

    def jobs(self, settings: Settings) -> list[EstimateJob]:
        batches = batched_by_size(self.cities, partial(_seconds, settings), _JOB_SECONDS)
        return [EstimateJob(settings, cities) for cities in batches]


@Step
def find_changes(workspace: Workspace, month: int) -> Changes:
    settings, gazetteer = workspace.settings, Gazetteer(workspace.settings, workspace)
    with open_warehouse(workspace) as warehouse:
        places = city_places(warehouse, gazetteer)
        digests = city_digests(warehouse, settings, gazetteer, places, month)
        cached = {city: own for city, digest in digests.items() if (own := read_cached(workspace, month, digest))}
        changed = {city: own for city, own in places.items() if city not in cached}
        return Changes(month, digests, cached, list(read_cities(warehouse, settings, gazetteer, changed, month)))


@Step
def estimate(job: EstimateJob) -> dict[str, Tables]:
    """Needs no warehouse, so any worker can do it."""
    return {city.name: evaluate_city(city, job.settings) for city in job.cities}
