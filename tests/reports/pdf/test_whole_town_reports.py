"""How predicted zones, baselines, other surveys, falls and comparison routes are told."""

import re

import polars as pl
import pytest

from earnotch.reports.content.advice import next_steps
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.headline import headline_sentences
from earnotch.reports.content.report_data import report_data
from earnotch.reports.content.trust import trust_of
from earnotch.reports.content.used_settings import used_settings
from tests.evaluation.cases import only, workspace_of
from tests.evaluation.ear_notch.joint.test_whole_town import CITIES, SETTINGS
from tests.reports.reading import pages, publish, text

MONTH = "2023-12"
QUESTION = "Were dogs removed, was there disease, or did the observer change?"
NAMES = "Plain, Half, Listed, Agreeing, Higher, Clashing, Baseline, Baseline by ward, Untold, Named, Declared, Recorded"
FIRST_MONTH = {
    "releases": "date,count\n2023-11-02,300\n",
    "counters": "date,marked,unmarked\n" + "".join(f"2023-12-0{day},12,30\n" for day in range(1, 5)),
}


class Town:
    def __init__(self, root):
        cities = {name: CITIES[name] for name in NAMES.split(", ")} | {"Young": FIRST_MONTH}
        self.programme = workspace_of(root, cities, SETTINGS)
        publish(self.programme, MONTH, only="Half|Baseline-by|Young-funder|Higher-funder|overview")
        self.results, self.t = self.programme.results(MONTH), self.programme.workspace.settings.language("en")
        self.folder = root / "out" / MONTH

    def front(self, city):
        found = Figures(self.results.cities[city], self.results.month)
        trust, sentences = trust_of(found, self.t), headline_sentences(found.tables, self.results.month, self.t)
        return " ".join([*sentences, trust.verdict, *trust.reasons, *next_steps(found, False, self.t)])


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return Town(tmp_path_factory.mktemp("town"))


def test_predicted_zones_are_told_apart_and_never_said_to_be_left_out(town):
    share = only(town.results.table("fit"), city="Half")["share_predicted"]
    for report in ("council", "funder"):
        first, *rest = pages(town.folder / f"Half-{report}.pdf")
        assert f"About {share:.0%} of that figure is predicted" in first and "firm up" in first
        assert "Predicted from the other zones" in " ".join(rest)
        assert not re.search("partial|not included|some zones only|firm enough", " ".join([first, *rest]), re.I)
    assert set(re.findall(r"\b([A-D]) †", text(town.folder / "Half-council.pdf"))) == {"C", "D"}
    assert "Count dogs where the figure is only predicted: C." in town.front("Listed")
    assert "Some zones are predicted" in text(town.folder / "overview.pdf")
    assert "predicted" not in town.front("Plain")


def test_a_baseline_has_its_plan_and_nothing_about_notches_that_it_lacks(town):
    for report in ("council", "funder"):
        whole = text(town.folder / f"Baseline-by-ward-{report}.pdf")
        assert "It is a baseline" in whole and "operations a month to reach 70%" in whole
        assert not re.search(
            r"living through a year|have a notched ear|counts of|tag number|\b(None|nan)\b(?! rec)", whole
        )


def test_survival_that_is_only_assumed_is_not_called_learned(town):
    assert "survival" not in town.results.cities["Young"]["learned"]["quantity"]
    young, older = (text(town.folder / f"{city}-funder.pdf") for city in ("Young", "Higher"))
    assert ["Survival is assumed" in report for report in (young, older)] == [True, False]
    assert ["Learned from all the records" in report for report in (young, older)] == [False, True]


def test_other_surveys_are_said_to_move_the_figure_or_to_clash(town):
    shift = only(town.results.table("learned"), city="Higher", quantity="other_surveys")["estimate"]
    for told in (town.front("Higher"), text(town.folder / "Higher-funder.pdf")):
        assert f"Other surveys raised the figure by about {shift - 1:.0%}" in told
    assert "hardly move it" in town.front("Agreeing")
    assert "cannot both be right" in town.front("Clashing") and "firm enough" not in town.front("Clashing")


@pytest.mark.parametrize("city", ["Untold", "Named"])
def test_a_fall_is_a_question_with_the_way_to_answer_it(town, city):
    assert QUESTION in town.front(city) and "Explain the fall" in town.front(city)
    assert "firm enough" not in town.front(city)


def test_a_fall_that_new_eyes_may_explain_is_not_claimed_and_says_why(town):
    tables = dict(town.results.cities["Untold"])
    tables["changes"] = tables["changes"].with_columns(verdict=pl.lit("unclear"), lower=0.7, upper=0.97)
    told = " ".join(headline_sentences(tables, town.results.month, town.t))
    assert "between 3% and 30%, but a change of observer could explain it" in told


def test_a_baseline_of_unknown_ground_is_said_to_be_taken_for_the_town(town):
    assert ["taken to cover the whole town" in town.front(x) for x in ("Baseline", "Baseline by ward")] == [True, False]


def test_a_fall_that_is_explained_is_told_with_the_change(town):
    assert "taken off the streets since then: 600." in town.front("Recorded")
    assert "a removal or disease was declared" in town.front("Declared")
    assert QUESTION not in town.front("Recorded") + town.front("Declared")


def test_a_report_quotes_only_its_own_citys_events(town):
    workspace = town.programme.workspace
    quoted = str(used_settings(workspace.settings, report_data(workspace, town.results, "Declared", {})))
    assert ("removal" in quoted, "New eyes" in quoted) == (True, False)
