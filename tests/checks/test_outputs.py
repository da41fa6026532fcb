"""Our own tables against their schemas. The records are simulated."""

import ast
from math import inf, nan
from pathlib import Path

import polars as pl
import pytest

import earnotch
from earnotch.checks.outputs import faulty_tables
from earnotch.core.months import month_label
from earnotch.estimators import CAUTIONS
from earnotch.evaluation.results import evaluate_city
from earnotch.mail.dispatch import dispatch
from earnotch.mail.order import Order
from earnotch.messages.errors import UsageError
from earnotch.messages.problems import message_of
from earnotch.reports.publishing import report_files
from earnotch.schemas.outputs import TABLES, column_types
from earnotch.tasks import check, estimate, outputs
from earnotch.tasks.summary import summarise
from scripts.update_catalogues import ENGLISH_ONLY
from tests.post_office import LAST_MONTH, PostOffice, attached, recipient, with_records
from tests.simulation.erratic import MONTH, erratic_programme

SOUND = {"estimate": 10.0, "lower": 8.0, "upper": 12.0}


def rows(table, *given):
    return pl.DataFrame([dict.fromkeys(column_types(table)) | row for row in given], schema=column_types(table))


@pytest.mark.parametrize(
    ("table", "faulty", "columns"),
    [
        ("estimates", SOUND | {"lower": 11.0}, ("lower", "estimate", "upper")),
        ("estimates", SOUND | {"upper": 9.0}, ("lower", "estimate", "upper")),
        ("estimates", {"lower": 2.0, "upper": 1.0}, ("lower", "estimate", "upper")),
        ("estimates", SOUND | {"lower": -1.0}, ("lower",)),
        ("estimates", SOUND | {"upper": inf}, ("upper",)),
        ("estimates", {"cv": nan}, ("cv",)),
        ("estimates", {"marked_share": 1.01}, ("marked_share",)),
        ("estimates", {"dogs_seen": -1}, ("dogs_seen",)),
        ("estimates", {"status": "fine"}, ("status",)),
        ("changes", {"route_ratio": 1.0, "route_upper": 0.9}, ("route_lower", "route_ratio", "route_upper")),
        ("vaccination", {"coverage": 0.9, "coverage_upper": 1.1}, ("coverage_upper",)),
        ("indicators", {"indicator": "pup_share", "value": 3.0}, ("value",)),
        ("revisions", {"reported": -5.0}, ("reported",)),
        ("inputs", {"rows_kept": -1}, ("rows_kept",)),
    ],
)
def test_an_impossible_value_is_a_problem_of_its_city_alone(table, faulty, columns):
    [problem] = faulty_tables(
        [{table: rows(table, {"city": "Ajmer"})}, {table: rows(table, faulty | {"city": "Kota"})}]
    )
    assert (problem.severity, problem.check, problem.city, problem.value) == ("blocking", "faulty_table", "Kota", table)
    assert problem.message.values["columns"] == columns


def test_a_key_may_not_repeat_even_where_part_of_it_is_empty():
    row = {"level": "city", "city": "Kota", "month": "2025-01", "group": "all"}
    assert not faulty_tables([{"estimates": rows("estimates", row, row | {"group": "male"})}])
    assert faulty_tables([{"estimates": rows("estimates", row, row)}])


def test_rates_and_differences_are_not_taken_for_shares_or_counts():
    rates = rows("indicators", {"indicator": "dogs_per_km", "value": 3.0, "upper": 4.0})
    assert not faulty_tables([{"indicators": rates, "block_changes": rows("block_changes", {"change": -9.0})}])


def test_every_limit_and_share_is_checked():
    for table in TABLES.values():
        ordered = {name for names in table.limits for name in names}
        assert {name for name in table.columns if name.endswith(("lower", "upper"))} <= ordered
        assert all(upper == lower.replace("lower", "upper").replace("low", "high") for lower, _, upper in table.limits)
        assert all(column.is_share is True for name, column in table.columns.items() if name.endswith("_share"))


def test_every_caution_and_refusal_is_a_known_code():
    refusals = {"ok", "invalid_input"}
    for folder in ("estimators", "evaluation"):
        for path in (Path(earnotch.__file__).parent / folder).rglob("*.py"):
            for call in (node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)):
                if getattr(call.func, "id", "") in ("require", "UnsupportedError"):
                    refusals |= {part.value for part in call.args if isinstance(part, ast.Constant) and part.value}
    assert set(TABLES["methods"].columns["status"].codes) == refusals
    assert set(TABLES["methods"].columns["caution"].codes) == set(CAUTIONS)


def test_no_records_however_odd_make_a_faulty_table(tmp_path):
    """In 730, households put more marked dogs on the street than were marked, and coverage came out above 1."""
    results = erratic_programme(tmp_path, [*range(14), 730]).results(MONTH)
    assert set(TABLES) - set(results.table_names) == {"problems", "inputs", "revisions"}
    assert results.sound_cities == list(results.cities)
    said = {part.id for row in results.problems.iter_rows(named=True) for part in message_of(row).parts()}
    assert not [id for id in said if id.startswith(ENGLISH_ONLY)]


def test_a_faulty_city_is_never_mailed_and_the_others_are(programme, monkeypatch):
    def with_limits_swapped(city, settings):
        tables = evaluate_city(city, settings)
        swapped = tables["estimates"].with_columns(lower="upper", upper="lower")
        return tables | {"estimates": swapped} if city.name == "Kota" else tables

    month = month_label(LAST_MONTH)
    with PostOffice() as office:
        with_records(programme, "Ajmer", "Kota").configure(office.settings() + recipient("funder", "funder"))
        monkeypatch.setattr(estimate, "evaluate_city", with_limits_swapped)
        programme.results(month)
        monkeypatch.delattr(estimate, "evaluate_city")
        workspace, results = programme.workspace, programme.results(month)
        assert results.problems.filter(severity="blocking")["check", "city"].rows() == [("faulty_table", "Kota")]

        outputs.write_tables(workspace, results)
        assert list(summarise(workspace, results, {}, True).headlines) == ["Ajmer"]
        assert {job.file.city for job in outputs.prepare_reports(workspace, results)} == {"Ajmer", None}
        for file in report_files(workspace, results):
            workspace.write(file.path, b"A report")
        assert dispatch(workspace, results, Order(force=True), {}.get).unsent.held == ["Kota"]
        assert [attached(message) for message in office.to("funder")] == [["Ajmer-funder.pdf"]]
    programme.configure('[[checks.accept]]\ncheck = "faulty_table"\n')
    with pytest.raises(UsageError, match="check"):
        programme.results(month)


def test_the_workbooks_own_tables_are_checked_too(programme, monkeypatch):
    faulty = rows("revisions", {"city": "Testpur", "estimate": -1.0})
    monkeypatch.setattr(check, "revisions", lambda *_: faulty)
    results = with_records(programme).results(month_label(LAST_MONTH))
    assert results.problems.filter(check="faulty_table")["value"].to_list() == ["revisions"]
    assert outputs.prepare_reports(programme.workspace, results) == []
