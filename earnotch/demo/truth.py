"""The demo's true population beside its estimates."""

import polars as pl

from earnotch.demo.simulation import History
from earnotch.demo.uploads import CITY, ZONES
from earnotch.evaluation.results import Results
from earnotch.months import month_label


def comparison(history: History, results: Results) -> pl.DataFrame:
    """For the last month: a row for each zone, then the city's."""
    truth = history.true_population()[:, -1]
    known = pl.DataFrame({"zone": [*ZONES, None], "truth": [*truth, truth.sum()]})
    estimates = results.cities[CITY]["estimates"].filter(month=month_label(results.month), group="all")
    joined = known.join(estimates, on="zone", how="left", nulls_equal=True, maintain_order="left")
    return joined.select("zone", "truth", "estimate", "lower", "upper")
