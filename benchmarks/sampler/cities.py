"""The simulated cities of the comparison, and what earnotch reports for them."""

import tempfile
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from benchmarks.joint_cities import cities_of
from earnotch.core.months import month_label, parse_month
from earnotch.estimators.arrays import Floats
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge, Records
from earnotch.evaluation.counts import read_surveys, route_counts
from earnotch.evaluation.ear_notch.tables import population_tables
from earnotch.evaluation.register import read_register
from earnotch.evaluation.surveys.tables import OtherSurveys
from tests.simulation.scenarios import MONTH, STUDY
from tests.simulation.study import Study, simulate

_SMALL = {"zones": 4, "months": 36}
_SIZES = {
    "no_error": {},
    "ordinary": {},
    "teams_only": {},
    "late_register": {"months": 48},
    "lost_year": {"lost": range(-24, -12)},
    "pups": {},
    "first_year_by_ward": {"zones": 6, "months": 12},
    "removal_untold": {},
    "removal_recorded": {},
    "epidemic": {},
    "missed_with_study": {},
    "small_wards": {"zones": 16, "months": 24},
}
CITIES = {name: replace(STUDY[name], **_SMALL | size) for name, size in _SIZES.items()}
"""Rows of the published study, made smaller for the sampler's sake."""


@dataclass(frozen=True)
class Reported:
    """What the fast fit was given, and its lower limit, estimate and upper limit. NaN where it gave none."""

    records: Records
    knowledge: PriorKnowledge
    adults: Floats
    change: Floats


class _Uploaded(Study):
    def run(self) -> None:
        """Only the uploads are wanted."""


def reported(name: str, seed: int) -> Reported:
    with tempfile.TemporaryDirectory() as root:
        programme = _Uploaded(root, simulate([name], [seed], CITIES)).programme
        (city,), settings = cities_of(programme), programme.workspace.settings
        surveys = read_surveys(city)
        routes = route_counts(surveys, "adults", settings.estimate.window_months)
        others = OtherSurveys(city, settings).builder.estimates
        population, tables = population_tables(read_register(city), surveys, routes, settings, others)
    if not (population.joint and population.joint.is_estimated[:, -1].all()):
        raise ValueError(f"{name} {seed} has no joint estimate for the whole city")
    given, year_before = population.joint.posterior.model, month_label(parse_month(MONTH) - 12)
    adults = tables["estimates"].filter(level="city", group="all", month=MONTH)
    change = tables["changes"].filter(level="city", from_month=year_before, to_month=MONTH)
    return Reported(given.records, given.knowledge, _limits(adults, "estimate"), _limits(change, "ratio"))


def _limits(rows: pl.DataFrame, middle: str) -> Floats:
    return np.array(rows.select("lower", middle, "upper").row(0) if rows.height else [np.nan] * 3, dtype=np.float64)
