from functools import cache

import pytest

from earnotch.core.months import parse_month
from earnotch.reports.content.advice import next_steps
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.headline import headline_sentences, verdict
from tests.evaluation.cases import DAILY, workspace_of
from tests.messages.test_language import language

t = language("en")
HEADER = "date,zone,team,marked,unmarked"
RELEASES = "date,zone,count\n2025-01-10,North,1000\n2025-01-10,South,1000\n"


def counts(*days, zones=("North", "South"), marked=(20, 22, 18)):
    rows = [f"{day},{zone},{team},{m},20" for day in days for zone in zones for team, m in enumerate(marked)]
    return "\n".join([HEADER, *rows])


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    """Of a city in a month. The joint model's own sentences are tested with `trust`."""
    counted = {
        "Once": counts("2025-02-10"),
        "Twice": counts("2025-02-10", "2026-02-10"),
        "North only": counts("2025-02-10", zones=["North"]),
        "North again": counts("2025-02-10") + counts("2025-08-10", zones=["North"]).removeprefix(HEADER),
        "None notched": counts("2025-02-10", marked=(0, 0)),
    }
    cities = {city: {"releases": RELEASES, "counters": text} for city, text in counted.items()}
    results = cache(workspace_of(tmp_path_factory.mktemp("headline"), cities, DAILY).results)
    return lambda city, month: Figures(results(month).cities[city], parse_month(month))


def said(found):
    return " ".join(headline_sentences(found.tables, found.month_number, t))


def test_old_sightings_are_dated(figures):
    assert said(figures("Once", "2025-02")).startswith("About 3,900 adult dogs roam the city")
    assert "Dogs were last counted in February 2025." in said(figures("Once", "2025-04"))
    assert said(figures("Once", "2025-08")).startswith("In February 2025, about 3,900 adult dogs roamed the city")


def test_a_partial_total_is_named_beside_the_last_whole_one(figures):
    sentences = said(figures("North again", "2025-08"))
    assert "roam 1 of the city’s 2 zones" in sentences and "This is a partial total" in sentences
    assert "whole city was about 3,900, in February 2025" in sentences


def test_no_marked_dog_seen_gives_a_reason_and_no_number(figures):
    sentences = said(figures("None notched", "2025-02"))
    assert "cannot be estimated" in sentences and "None of the dogs counted had a notched ear" in sentences


def test_a_change_with_no_routes_says_what_it_rests_on(figures):
    assert "rests on the register and on survival alone" in said(figures("Twice", "2026-02"))


@pytest.mark.parametrize(
    ("code", "figures", "expected"),
    [
        ("fell", (0.8, 0.7, 0.95), "fell by about 20% from March 2024 (likely between 5% and 30%)"),
        ("rose", (1.3, 1.1, 1.6), "rose by about 30% from March 2024 (likely between 10% and 60%)"),
        ("unclear", (0.9, 0.7, 1.1), "no clear change since March 2024: anything from −30% to +10%"),
    ],
)
def test_each_verdict_has_its_own_sentence(code, figures, expected):
    row = dict(zip(("ratio", "lower", "upper"), figures, strict=True), verdict=code, from_month="2024-03")
    assert expected in verdict(row, t)


def test_advice_mends_the_evidence_before_it_plans(figures):
    first, second, third = next_steps(figures("North only", "2025-02"), True, t)
    assert first.startswith("Put right") and second.endswith("no estimate: South.") and "operations a month" in third
