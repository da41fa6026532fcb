"""A run does only the work that changed, and gives what a run from nothing gives."""

import shutil

import duckdb

from earnotch.api import Programme as Door
from earnotch.core.months import month_label
from earnotch.flows import pipeline
from earnotch.reports import publishing
from earnotch.reports.exports import database
from earnotch.reports.exports.tables import FILE_TABLES
from earnotch.tasks import check, estimate
from tests.post_office import LAST_MONTH, counts, releases, with_one_line_reports, with_records
from tests.programme import Programme

CITIES = ("Ajmer", "=Kota", "Pali")


def run(programme, month=LAST_MONTH, report=False):
    return pipeline.run_locked(programme.workspace, month, report)


def outputs(programme, month):
    files = {path.name: path.read_bytes() for path in programme.workspace.out(month).glob("*.csv")}
    with duckdb.connect(programme.root / "out/results.duckdb", read_only=True) as results:
        names = (*FILE_TABLES, "records_releases", "records_counters")
        tables = {name: results.sql(f"from {name} order by all").fetchall() for name in names}
    return files, tables, Door(programme.root).table("estimates").rows()


def rounds(programme):
    """Each kind of thing that can happen between two runs. Within a round, no change hides another's effect."""
    settings = []

    def set_also(text):
        settings.append(text)
        programme.configure("".join(settings))

    def damage():
        for pattern in ("out/*/estimates.csv", "out/results.duckdb", ".earnotch/cache/cities/*/*"):
            path = sorted(programme.root.glob(pattern))[0]
            path.write_bytes(path.read_bytes()[:-40])

    yield (
        lambda: programme.upload("counters/late.csv", counts("Ajmer", unmarked=90, day=20)),
        lambda: programme.upload("counters/team-1.csv", counts("=Kota", unmarked=70)),
        lambda: set_also('[[survival]]\ncity = "Pali"\nsurvival = 0.6\n'),
    )
    yield (
        lambda: set_also('[[layout]]\nfiles = "counters/team-0.csv"\nconstants = { team = "Blue" }\n'),
        lambda: programme.upload("releases/new.csv", releases("Bundi")),
        lambda: Door(programme.root).retract("team-2.csv"),
    )
    yield (lambda: set_also('[[city]]\nname = "Ajmer"\naliases = ["Pali"]\n'),)
    yield lambda: set_also("[estimate]\nwindow_months = 2\n"), damage


def test_any_changes_give_the_tables_of_a_run_from_nothing(programme, tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_MOST_CHANGED", 0.7)
    run(with_records(programme, *CITIES))
    for number, changes in enumerate(rounds(programme)):
        for change in changes:
            change()
            run(programme)
        ignored = shutil.ignore_patterns(".earnotch", "out", "warehouse.*")
        anew = Programme(shutil.copytree(programme.root, tmp_path / str(number), ignore=ignored))
        run(anew)
        assert outputs(programme, LAST_MONTH) == outputs(anew, LAST_MONTH), number


def test_a_city_that_has_not_changed_is_not_checked_fitted_or_rendered_again(programme, monkeypatch):
    run(with_records(with_one_line_reports(programme), *CITIES), report=True)
    done = []

    def noting(owner, name, what):
        work = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda first, *rest: (done.extend(what(first)), work(first, *rest))[1])

    noting(estimate, "evaluate_city", lambda city: [f"fitted {city.name}"])
    noting(check, "check_cities", lambda cities: [f"checked {city.name}" for city in cities])
    noting(publishing, "render", lambda job: [job.file.path.name])
    files = [*programme.workspace.out(LAST_MONTH).iterdir(), programme.root / "out/results.duckdb"]
    stamps = [path.stat().st_mtime_ns for path in files]
    run(programme, report=True)
    assert (done, [path.stat().st_mtime_ns for path in files]) == ([], stamps)

    expected = ["fitted Pali", "checked Pali", "Pali-council.pdf", "Pali-funder.pdf", "overview.pdf", "tables.xlsx"]
    run(programme.upload("counters/late.csv", counts("Pali", unmarked=90, day=20)), report=True)
    assert done == expected
    programme.configure('[[survival]]\ncity = "Pali"\nsurvival = 0.6\n')
    run(programme, report=True)
    assert done == 2 * expected

    monkeypatch.setattr("earnotch.evaluation.digests.code_digest", lambda: "a later version")
    run(programme)
    assert {f"fitted {city}" for city in CITIES} <= set(done)
    assert Door(programme.root).table("estimates")["month"].max() == month_label(LAST_MONTH)
