"""What page 1 says of the joint model's fit. The cities are simulated."""

import re

import polars as pl
import pytest

from earnotch.core.months import parse_month
from earnotch.reports.charts.style import Style
from earnotch.reports.content.advice import next_steps
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.headline import headline_sentences
from earnotch.reports.content.illustrations import Illustrations
from earnotch.reports.content.learned import model_findings
from earnotch.reports.content.trust import trust_of
from tests.messages.test_language import language
from tests.simulation.scenarios import MONTH
from tests.simulation.study import Study, simulate

t = language("en")
NOW = parse_month(MONTH)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    names = ["sound", "late_register", "lost_year", "thin"]
    return Study(tmp_path_factory.mktemp("study") / "cities", simulate(names, [1]), settings="")


@pytest.fixture(scope="module")
def cities(study):
    return {name.split()[0]: Figures(tables, NOW) for name, tables in study.results.cities.items()}


def altered(found, table, **values):
    rows = found.tables[table].with_columns(**{name: pl.lit(value) for name, value in values.items()})
    return Figures(found.tables | {table: rows}, found.month_number)


def test_the_verdict_follows_the_records(cities):
    verdicts = {name: trust_of(found, t).verdict for name, found in cities.items()}
    assert "firm enough" in verdicts["sound"] and "rough guide" in verdicts["thin"]
    assert "firm" not in verdicts["late_register"] + verdicts["lost_year"]
    assert trust_of(cities["sound"], t, is_blocked=True).verdict.startswith("Do not budget")


def test_the_one_step_is_the_models_best(cities):
    best = cities["thin"].tables["next_steps"]["narrowing"].max()
    assert trust_of(cities["thin"], t).step.startswith(f"To narrow the range most, by about {best:.0%}: ")
    found = altered(cities["thin"], "next_steps", step="add_route", zone="Fort")
    assert trust_of(found, t).step.endswith("count a new fixed route in Fort.")


def test_a_lost_year_is_named_shaded_and_asked_for_first(cities):
    found = cities["lost_year"]
    assert re.search(
        r"About [\d,]+ notched dogs are not in the register\. Were the records", model_findings(found, t)[0].fact
    )
    assert "Upload the clinic’s records for" in next_steps(found, False, t)[0]
    assert Illustrations(found, Style(t, "#12436d", "#b84a00"), [], 0.7).shows("is_missing_records")
    assert "Upload the clinic’s records for" not in " ".join(
        next_steps(altered(found, "learned", is_declared=True), False, t)
    )


def test_a_late_register_is_named_and_a_sound_one_is_not(cities):
    assert "already had a notch when the register began" in " ".join(trust_of(cities["late_register"], t).reasons)
    assert not any(finding.is_of_missing_records for finding in model_findings(cities["sound"], t))


def test_a_contradiction_claims_no_change_and_gives_no_plan(cities):
    found = altered(
        altered(cities["sound"], "changes", verdict="fell"), "fit", status="contradiction", reason="survival"
    )
    said = " ".join([*headline_sentences(found.tables, NOW, t), *next_steps(found, True, t)])
    assert "No change can be claimed, because the records contradict each other. No credible survival" in said
    assert not re.search("fell|operations a month", said)


def test_a_failed_fit_gives_no_number(cities):
    found = altered(cities["sound"], "estimates", estimate=None, status="fit_failed")
    found = altered(found, "fit", status="failed")
    assert "no number is given and no change is claimed" in headline_sentences(found.tables, NOW, t)[1]
    assert trust_of(found, t) is None


@pytest.mark.parametrize(
    ("peak", "advice"), [(11, None), (12, None), (1, "January 2025"), (5, "May 2025"), (6, None), (10, None)]
)
def test_in_november_spaying_is_urged_only_before_a_peak_that_is_still_ahead(cities, peak, advice):
    values = [0.4 if month == peak else 0.05 for month in range(1, 13)]
    breeding = pl.DataFrame({"calendar_month": range(1, 13), "indicator": "pregnant_share", "value": values})
    breeding = breeding.with_columns(lower=pl.col("value") - 0.02, upper=pl.col("value") + 0.02)
    steps = next_steps(Figures(cities["sound"].tables | {"breeding": breeding}, NOW), False, t)
    urged = [step for step in steps if step.startswith("Spay")]
    assert urged == ([f"Spay as many as possible before the breeding peak ({advice})."] if advice else [])


def test_a_month_between_counts_says_when_dogs_were_seen_and_when_to_count(study, cities):
    study.run("", "2025-03")
    found = Figures(study.results.cities["sound 1"], NOW + 4)
    said = " ".join(headline_sentences(found.tables, NOW + 4, t))
    assert "Dogs were last counted in November 2024. The figure carries the trend on" in said
    assert "Count the same routes again in May 2025." in next_steps(found, False, t)
