import re
import shutil
import tarfile

import pytest

from earnotch.core.months import month_label, parse_month
from earnotch.mail.covering import CoveringLetters
from earnotch.mail.dispatch import dispatch
from earnotch.mail.order import Order
from earnotch.messages.errors import EarnotchError
from earnotch.reports.content.reported import FILE
from earnotch.reports.content.revisions import headline_estimates, method_change, note_figures, revisions
from earnotch.reports.exports.tables import write_tables
from earnotch.settings.mail import Recipient
from tests.evaluation.cases import DAILY
from tests.post_office import LAST_MONTH, PostOffice, counts, releases, text, with_one_line_reports, with_records
from tests.programme import Programme
from tests.reports.reading import publish
from tests.stored.making import HERE

CITIES = "Testpur", "=Kota"


def run(programme, month):
    results = programme.results(month_label(month))
    note_figures(programme.workspace, results)
    write_tables(programme.workspace, results)
    return results


def report(programme, month):
    return revisions(programme.workspace, run(programme, month), "Testpur", {})


@pytest.fixture(scope="module")
def run_twice(tmp_path_factory):
    programme = with_records(Programme(tmp_path_factory.mktemp("revisions")), *CITIES)
    for month in (LAST_MONTH - 2, LAST_MONTH - 1):
        results = run(programme, month)
        assert all(revisions(programme.workspace, results, city, {}).is_empty() for city in CITIES)
    return programme.root, headline_estimates(results.cities["Testpur"]["estimates"])


@pytest.fixture
def reported(run_twice, tmp_path):
    """A workspace that has been run for the two months before the last, and the estimates of the later run."""
    return Programme(shutil.copytree(run_twice[0], tmp_path / "copy")), run_twice[1]


@pytest.mark.parametrize("is_upgraded", [False, True])
def test_a_city_that_was_never_mailed_is_compared_with_what_was_written(reported, is_upgraded):
    programme, _ = reported
    (programme.root / FILE if is_upgraded else programme.workspace.out(LAST_MONTH - 1) / "estimates.csv").unlink()
    for number, city in enumerate(CITIES):
        programme.upload(f"counters/late-{number}.csv", counts(city, unmarked=120, day=20))
    workspace, first, again = programme.workspace, {}, {}
    for found in (first, again):
        results = run(programme, LAST_MONTH)
        found |= {city: revisions(workspace, results, city, {}) for city in CITIES}
    for city, revised in first.items():
        assert revised["month"].to_list() == [month_label(LAST_MONTH - 2), month_label(LAST_MONTH - 1)]
        assert (revised["estimate"] > revised["reported"]).all()
        assert again[city].equals(revised)


def test_a_month_that_had_no_estimate_is_revised_from_null(programme):
    programme.upload("releases/clinic.csv", releases())
    report(programme, LAST_MONTH - 1)
    programme.upload("counters/team.csv", counts())
    [(_, month, reported, estimate)] = report(programme, LAST_MONTH).rows()
    assert (month, reported) == (month_label(LAST_MONTH - 1), None)
    assert estimate > 0


def test_a_mailed_figure_is_corrected_though_its_month_was_run_again(reported):
    (programme, before), month = reported, month_label(LAST_MONTH - 1)
    mailed = {"testpur": {month: before[month]}}
    run(programme.upload("counters/late.csv", counts(unmarked=120, day=20)), LAST_MONTH - 1)
    results = run(programme, LAST_MONTH)
    assert revisions(programme.workspace, results, "Testpur", {}).is_empty()
    assert revisions(programme.workspace, results, "Testpur", mailed)["month"].to_list() == [month]


def test_a_change_of_method_is_told_once_and_is_no_correction(programme):
    with_records(programme).configure('[estimate]\nmethod = "hiby2011"\n')
    before = headline_estimates(run(programme, LAST_MONTH - 2).cities["Testpur"]["estimates"])
    programme.configure("")
    for _ in range(2):
        results = run(programme, LAST_MONTH - 1)
        change = method_change(programme.workspace, results, "Testpur", {})
        assert (change.month, change.reported) == (max(before), before[max(before)])
        assert revisions(programme.workspace, results, "Testpur", {}).is_empty()
    results = run(programme, LAST_MONTH)
    assert method_change(programme.workspace, results, "Testpur", {}) is None
    assert revisions(programme.workspace, results, "Testpur", {}).is_empty()


def test_refinement_by_later_counts_is_no_correction(reported):
    programme, before = reported
    days = (f"{month_label(LAST_MONTH)}-{day},Testpur,10,{150 + day}\n" for day in range(14, 28))
    results = run(programme.upload("counters/new.csv", "date,city,marked,unmarked\n" + "".join(days)), LAST_MONTH)
    month = month_label(LAST_MONTH - 1)
    assert headline_estimates(results.cities["Testpur"]["estimates"])[month] > 1.15 * before[month]
    assert revisions(programme.workspace, results, "Testpur", {}).is_empty()
    assert revisions(programme.workspace, results, "Testpur", {"testpur": {month: before[month]}}).is_empty()


def test_an_upgraded_workspaces_next_report_and_letter_tell_of_the_method(programme):
    with_one_line_reports(with_records(programme)).configure(DAILY)
    run(programme, LAST_MONTH - 2)
    (programme.root / FILE).unlink()
    (programme.workspace.out(LAST_MONTH - 2) / "learned.csv").unlink()
    programme.configure("")
    told = []
    for month in (LAST_MONTH - 1, LAST_MONTH):
        publish(programme, month_label(month), only="council")
        letters = CoveringLetters(programme.workspace, programme.results(month_label(month)))
        [letter] = letters.to(Recipient(email="a@example.org", audience="council"), ["Testpur"], (), False)
        told.append(" ".join(letter.paragraphs))
    assert [text.count("The method of estimation has changed.") for text in told] == [1, 0]
    assert "Revision" not in "".join(told)


def test_an_old_table_that_was_saved_again_in_another_form_is_passed_over(reported):
    programme, _ = reported
    (programme.root / FILE).unlink()
    (programme.workspace.out(LAST_MONTH - 1) / "estimates.csv").write_text("level;city\ncity;Testpur\n")
    assert report(programme, LAST_MONTH).is_empty()


def test_a_damaged_record_gets_a_sentence(programme):
    (programme.root / FILE).write_text("[")
    with pytest.raises(EarnotchError, match="is damaged"):
        report(programme, LAST_MONTH)


@pytest.fixture
def released(tmp_path):
    """Its report for 2025-04 was made by the first joint model, and mailed."""
    with tarfile.open(HERE / "0.2.0-format-3.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return Programme(tmp_path)


def changes_told(programme, *months):
    return [method_change(programme.workspace, run(programme, parse_month(one)), "Testpur", {}) for one in months]


@pytest.mark.parametrize("has_record", [True, False])
def test_the_first_joint_models_figure_is_set_beside_the_new_one_once(released, has_record):
    if not has_record:
        (released.root / FILE).unlink()
    first, again, later = changes_told(released, "2025-05", "2025-05", "2025-06")
    assert (first.month, round(first.reported), again, later) == ("2025-04", 4387, first, None)
    assert first.estimate == headline_estimates(released.results("2025-05").table("estimates"))["2025-04"]


def test_a_month_that_is_written_again_tells_of_the_new_model_and_the_next_does_not(released):
    assert [bool(one) for one in changes_told(released, "2025-04", "2025-04", "2025-05")] == [True, True, False]


def test_those_who_were_mailed_hear_of_the_new_model_once_and_get_no_month_twice(released):
    old = (released.root / "earnotch.toml").read_text()
    with PostOffice() as office:
        released.configure("", base=re.sub(r"port = \d+", f"port = {office.port}", old))
        for month in ("2025-04", "2025-05", "2025-05", "2025-06"):
            publish(released, month, only="council")
            dispatch(released.workspace, released.results(month), Order(), {}.get)
        letters = [" ".join(text(letter).split()) for letter in office.to("council")]
    assert [letter.count("The method of estimation has changed.") for letter in letters] == [1, 0]
    assert "reported for April 2025 was about 4,400" in letters[0] or "stays at about 4,400" in letters[0]
    assert "Revision" not in "".join(letters)


@pytest.mark.parametrize("method", ["daily", "hiby2011"])
def test_a_workspace_on_another_method_is_told_nothing(released, method):
    record = released.root / FILE
    record.write_text(record.read_text().replace('"joint"', f'"{method}"'))
    released.configure(f'[estimate]\nmethod = "{method}"\n', base=(released.root / "earnotch.toml").read_text())
    assert changes_told(released, "2025-04", "2025-05", "2025-06") == [None] * 3
