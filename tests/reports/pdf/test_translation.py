"""Every kind of report, in a language that has no Latin letters. All the records are simulated."""

import re

from earnotch.estimators.ear_notch.joint.fitting import FitError
from earnotch.evaluation.ear_notch.joint import tables as joint_tables
from earnotch.evaluation.ear_notch.joint.figures import fit_jointly
from earnotch.messages.problems import describe
from earnotch.reports.content.survey_terms import SurveyTerms
from earnotch.reports.content.terms import Terms
from earnotch.reports.pdf import documents, typesetting
from earnotch.schemas.outputs import TABLES
from tests.evaluation.cases import csv
from tests.messages.test_language import language
from tests.pseudo_language import latin_words
from tests.reports import cases
from tests.reports.reading import publish, text
from tests.simulation.erratic import MONTH, erratic_programme

RICH, FAILED = 48, 12
USERS_OWN = ["Test", "ABC", "C", "R", "North", "South", "East", "Asha", "Ravi"]
SYMBOLS = ["p", "SHA"]


def with_wards_and_a_map(programme):
    wards, settings = [f"Район {number}" for number in range(21)], (programme.root / "earnotch.toml").read_text()
    cases.draw_grid(programme, wards, across=7)
    programme.configure('[[city]]\nname = "Город"\nboundaries = "zones.geojson"\n', base=settings)
    cases.upload_city(programme, wards, "Город", seed=99)
    walks = [(f"{year}{MONTH[4:]}-05", n) for year in (int(MONTH[:4]) - 1, int(MONTH[:4])) for n in range(4)]
    rows = [(date, "Город", wards[n], n, 3, 20 - 4 * n, 20 + n, n < 2) for date, n in walks]
    programme.upload("surveys/9.csv", csv("date,city,zone,route,km,marked,unmarked,worked", rows))


def test_no_word_of_any_report_is_left_in_english(tmp_path, pseudo_language, monkeypatch):
    def failing_once(population, *more):
        if population.city.name == f"C{FAILED}":
            raise FitError
        return fit_jointly(population, *more)

    monkeypatch.setattr(joint_tables, "fit_jointly", failing_once)
    # The settings are shown as they are written in their file.
    monkeypatch.setattr(documents, "used_settings", lambda *_: [])
    programme = erratic_programme(tmp_path, [RICH, FAILED], f'[report]\nlanguages = ["{pseudo_language}"]\n')
    with_wards_and_a_map(programme)
    names, results = publish(programme, MONTH, only=pseudo_language), programme.results(MONTH)

    problems, t = results.problems, programme.workspace.settings.language(pseudo_language)
    assert len(names) == 7 and {"fit_failed", "observers_differ", "no_replicates"} <= set(problems["check"])
    loaded = {name for _, name in typesetting._environment(programme.workspace.root, frozenset()).cache}
    assert {f"sections/{path.name}" for path in (typesetting.BUILT_IN / "sections").iterdir()} <= loaded
    own = [*USERS_OWN, *SYMBOLS, *results.inputs["file"], *problems["column"].drop_nulls()]
    for name in names:
        report = re.sub(r"[0-9a-f]{64}|Hiby LR, Reece.*?97:51", "", text(tmp_path / "out" / MONTH / name))
        assert latin_words(report, own) == set(), name
    assert latin_words(" ".join(describe(problems, t)), own) == set()


def test_every_code_that_a_report_may_show_has_a_translated_name(pseudo_language):
    terms, survey_terms = Terms(language(pseudo_language)), SurveyTerms(language(pseudo_language))
    named = {
        ("estimates", "status"): terms.status,
        ("survival", "status"): terms.status,
        ("survival", "source"): terms.survival_source,
        ("changes", "verdict"): terms.verdict,
        ("indicators", "indicator"): terms.indicator,
        ("breeding", "indicator"): terms.indicator,
        ("comparisons", "verdict"): terms.difference,
        ("scenarios", "scenario"): terms.scenario,
        ("projection_sensitivity", "parameter"): terms.parameter,
        ("problems", "severity"): terms.severity,
        ("methods", "method"): survey_terms.method,
        ("methods", "counts"): survey_terms.counted,
        ("methods", "status"): survey_terms.refusal,
        ("methods", "caution"): survey_terms.caution,
        ("capture_survival", "group"): survey_terms.group,
    }
    # A row that has an estimate shows that, and not its status.
    estimated = {"ok", "few_replicates", "between_counts", "partial"}
    codes = [(name, code) for (table, column), name in named.items() for code in TABLES[table].columns[column].codes]
    assert [code for name, code in codes if code not in estimated and latin_words(name(code))] == []
