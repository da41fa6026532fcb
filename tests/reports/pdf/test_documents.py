import re
import shutil
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import openpyxl
import polars as pl
import pytest
from PIL import Image
from pypdf import PdfReader

from earnotch.messages.errors import UsageError
from earnotch.reports.content.report_data import report_data
from earnotch.reports.content.used_settings import used_settings
from earnotch.scaffold.demo.uploads import write_demo
from tests.evaluation.cases import DAILY
from tests.post_office import with_one_line_reports
from tests.programme import Programme
from tests.reports import cases
from tests.reports.cases import MONTH
from tests.reports.reading import filled, pages, publish, text


def out(programme, name, month=MONTH):
    return programme.root / "out" / month / name


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    root = tmp_path_factory.mktemp("demo")
    write_demo(root, seed=1)
    with (root / "earnotch.toml").open("a") as settings:
        settings.write('\n[report]\nlanguages = ["hi", "ru"]\n')
    programme = Programme(root)
    publish(programme, "2026-11", only=r"council|funder\.pdf|xlsx")
    return root / "out" / "2026-11"


def test_the_demos_reports_and_workbook_agree_with_its_tables(demo):
    city = pl.read_csv(demo / "estimates.csv").filter(level="city", group="all", month="2026-11").row(0, named=True)
    estimate, lower, upper = (f"{float(f'{city[name]:.2g}'):,.0f}" for name in ("estimate", "lower", "upper"))
    council, funder = pages(demo / "Demopur-council.pdf"), pages(demo / "Demopur-funder.pdf")
    for front in (council[0], funder[0]):
        assert f"About {estimate} adult dogs roam the city" in front
        assert f"(likely between {lower} and {upper})" in front
        assert "Three things to do next" in front
    assert all("Simulated data" in page for page in council + funder)
    assert not re.search(r"\b(None|nan|inf)\b|[{}]", " ".join(council + funder))

    reader = PdfReader(demo / "Demopur-funder.pdf")
    catalogue = reader.trailer["/Root"]
    assert catalogue["/MarkInfo"]["/Marked"] and catalogue["/Lang"] == "en"
    starts = {x.title: reader.get_destination_page_number(x) + 1 for x in reader.outline[1] if hasattr(x, "title")}
    assert {"2. Zones", "4. Plan and cost", "5. Scenarios", "8. Route by route"} <= starts.keys()
    assert starts["Annex"] <= 7
    main, annex = " ".join(funder).split(" Annex ")
    assert all(words in annex and words not in main for words in ("SHA-256", "under other values of survival"))
    assert "the arithmetic of Hiby et al. (2011) gives" in main and "only another kind of survey can show" in main
    assert not any(page.images for page in reader.pages), "charts are vector graphics"

    assert "взрослых безнадзорных собак" in pages(demo / "Demopur-council-ru.pdf")[0]
    assert "लगभग" in pages(demo / "Demopur-council-hi.pdf")[0]

    book = openpyxl.load_workbook(demo / "tables.xlsx", read_only=True)
    header, *rows = book["estimates"].values
    found = next(row for row in rows if (row[0], row[3], row[4]) == ("city", "2026-11", "all"))
    assert found[header.index("estimate")] == pytest.approx(city["estimate"])
    assert all(meaning for _, column, meaning in book["About"].iter_rows(5, values_only=True) if column)


def test_the_demo_raises_no_alarm(demo):
    problems = pl.read_csv(demo / "problems.csv")
    assert problems.filter(pl.col("severity") != "warning").is_empty()
    assert problems.height <= 2


def test_no_page_but_the_last_is_half_empty(demo):
    for path in demo.glob("*.pdf"):
        assert min(filled(path)[:-1]) > 0.65, path.name


def test_the_demo_gives_one_effort_for_its_plan(demo):
    plan = pl.read_csv(demo / "plan.csv").filter(level="city").row(0, named=True)
    reach, hold = (f"{float(f'{plan[name]:.2g}'):,.0f}" for name in ("operations_to_reach", "operations_to_hold"))
    report = text(demo / "Demopur-funder.pdf")
    assert f"Do about {reach} operations a month" in report and f"takes about {reach} operations a month" in report
    assert f"Holding it then takes about {hold}." in report and f"The plan {reach}, then {hold} 70%" in report


def test_rendering_leaves_nothing_in_the_temporary_folder(programme, tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    publish(cases.first_month(programme), MONTH, only="council")
    assert list(folder.glob("weasyprint*")) == []


def test_a_conflict_is_explained_and_no_fall_is_claimed(jamshedpur, tmp_path):
    programme = Programme(shutil.copytree(jamshedpur.root, tmp_path / "copy"))
    with (programme.root / "earnotch.toml").open("a") as settings:
        settings.write("\n" + DAILY)
    publish(programme, "2017-11", only="pdf")
    for name in ("council", "funder"):
        report = text(out(programme, f"Jamshedpur-{name}.pdf", "2017-11"))
        assert "No change since November 2016 can be claimed" in report
        assert "Releases may be missing from the register" in report
        assert not re.search(r"\bfell by|Change −", report, re.IGNORECASE)
    assert "−28%" in report and "+12%" in report


def test_a_first_month_says_what_is_known_and_what_to_collect(programme):
    publish(cases.first_month(programme), MONTH)
    [page] = pages(out(programme, "Testpur-council.pdf"))
    assert "cannot be estimated" in page and "23 operations" in page and "Count dogs with and without" in page
    assert "Scenarios" not in text(out(programme, "Testpur-funder.pdf"))


def test_an_empty_workspace_gets_reports_that_ask_for_records(programme):
    publish(programme, MONTH)
    assert "No records have been uploaded yet" in text(out(programme, "Testpur-funder.pdf"))


def test_the_brief_of_150_wards_fits_four_pages(programme):
    publish(cases.many_wards(programme), MONTH, only="council")
    brief = pages(out(programme, "Testpur-council.pdf"))
    assert len(brief) <= 4
    assert "of that figure is predicted" in brief[0] and "Zone by zone" in brief[1][:40]
    assert "The full evaluation lists every zone" in " ".join(brief)
    assert min(filled(out(programme, "Testpur-council.pdf"))) > 0.5


def test_users_text_stays_text(programme):
    cases.draw_grid(programme, cases.AWKWARD_NAMES, across=4)
    publish(cases.upload_city(programme, cases.AWKWARD_NAMES, months=4), MONTH, only="council|xlsx")
    brief = text(out(programme, "Testpur-council.pdf"))
    assert all(name in brief for name in cases.AWKWARD_NAMES if name.isascii())
    cells = [cell for row in openpyxl.load_workbook(out(programme, "tables.xlsx"))["cohorts"] for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert "'=1+1" in pl.read_csv(out(programme, "cohorts.csv"))["zone"]


def test_each_citys_report_holds_only_that_city(programme):
    cases.upload_city(programme, ["Fort", "Market"], "Alphapur", seed=1, months=3)
    cases.upload_city(programme, ["Harbour"], "../Betagarh", seed=2, months=3)
    programme.upload(
        "releases/both.csv", "date,city,zone\n2025-11-01,Alphapur,Fort\nBetagarh day,../Betagarh,Harbour\n"
    )
    publish(programme, MONTH, only="Alphapur-funder|Betagarh-council|overview")
    assert not re.search("Betagarh|Harbour", text(out(programme, "Alphapur-funder.pdf")))
    assert "../Betagarh" in text(out(programme, "Betagarh-council.pdf"))
    assert re.search(r"\.\./Betagarh.*Alphapur", text(out(programme, "overview.pdf")))


def test_the_settings_shown_are_those_of_that_city_under_any_of_its_names(programme):
    programme.upload("blocks/b.csv", "block,dogs\nFort,4\nMarket,6\n").configure(
        '[[city]]\nname = "Testpur"\naliases = ["Oldpur"]\n[[survival]]\ncity = "Oldpur"\nsurvival = 0.81\n'
        '[[surveys.area]]\ncity = "Oldpur"\nblocks = 108\n[[surveys.area]]\ncity = "Kota"\nblocks = 77\n'
    )
    workspace = programme.workspace
    shown = used_settings(workspace.settings, report_data(workspace, programme.results(MONTH), "Testpur", {}))
    assert [values for name, values in shown if name in ("survival", "surveys.area")] == [
        'survival = 0.81, city = "Testpur"',
        "blocks = 108",
    ]


def test_only_changed_or_damaged_reports_are_rendered_again(programme):
    cases.first_month(with_one_line_reports(programme))
    assert len(publish(programme, MONTH)) == 3
    assert publish(programme, MONTH) == []
    out(programme, "Testpur-council.pdf").write_bytes(b"damaged")
    assert publish(programme, MONTH) == ["Testpur-council.pdf"]
    programme.upload("releases/more.csv", "date,zone,count\n2025-11-20,North,5\n")
    assert len(publish(programme, MONTH)) == 3


def test_a_renamed_citys_old_reports_are_removed(programme):
    publish(cases.first_month(with_one_line_reports(programme)), MONTH, only="council")
    programme.configure('[[city]]\nname = "Newpur"\naliases = ["Testpur"]\n')
    publish(programme, MONTH, only="council")
    assert [path.name for path in out(programme, "").glob("*.pdf")] == ["Newpur-council.pdf"]


def test_a_programme_can_make_the_reports_its_own(programme):
    Image.new("RGB", (40, 20), "red").save(programme.root / "logo.png")
    cases.first_month(programme).configure('[report]\nlogo = "logo.png"\nnote = "Thanks, <all> & sundry"\n')
    (programme.root / "templates").mkdir()
    (programme.root / "templates" / "council.html").write_text(
        '{% extends "earnotch/council.html" %}{% block kind %}Ward bulletin{% endblock %}'
    )
    publish(programme, MONTH, only="council")
    brief = out(programme, "Testpur-council.pdf")
    assert "Ward bulletin" in text(brief) and "Thanks, <all> & sundry" in text(brief)
    assert len(PdfReader(brief).pages[0].images) == 1


def test_a_broken_template_gets_a_sentence(programme):
    (programme.root / "templates").mkdir()
    (programme.root / "templates" / "steps.html").write_text("{% if %}")
    with pytest.raises(UsageError, match=r"steps\.html, line 1"):
        publish(programme, MONTH, only="council")


def test_rendering_loads_nothing_from_outside_the_workspace(programme, tmp_path):
    requests = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    for folder in (tmp_path, programme.root):
        Image.new("RGB", (len(folder.name), 9), "red").save(folder / "picture.png")
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        sources = ["picture.png", "../picture.png", f"http://127.0.0.1:{server.server_port}/picture.png"]
        (programme.root / "templates").mkdir()
        (programme.root / "templates" / "steps.html").write_text("".join(f'<img src="{x}" alt="x">' for x in sources))
        publish(programme, MONTH, only="council")
        server.shutdown()
    assert requests == []
    images = PdfReader(out(programme, "Testpur-council.pdf")).pages[0].images
    assert [image.image.width for image in images] == [len(programme.root.name)]
