"""What each screen does, with no browser."""

import json
import re
from html import unescape

import polars as pl
import pytest

from earnotch.api import Programme
from earnotch.core.months import month_label, parse_month
from earnotch.flows import pipeline
from earnotch.mail.order import Order
from tests.evaluation.ear_notch.joint.test_whole_town import after_a_loss
from tests.post_office import LAST_MONTH, PostOffice, counts, releases
from tests.web.conftest import MAIL, RECIPIENTS

MONTH = month_label(LAST_MONTH)
DAY = f"{MONTH}-20"
TALLY = {"kind": "counters", "sending": "a", "date": DAY, "team": "Van 1", "marked": "3", "unmarked": "5"}


def text_of(page):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", page.text)).split())


def test_a_script_uploads_and_reads_tables(office):
    uploader = office.visitor("uploader")
    added = uploader.hand_in("releases", "more.csv", f"date,count\n{DAY},5\n")
    assert (added.status_code, added.json()["file"], len(office.jobs)) == (201, "releases/more.csv", 1)
    refused = uploader.hand_in("releases", "scan.pdf", "%PDF-1.4")
    assert (refused.status_code, "PDF" in refused.json()["detail"]) == (422, True)
    assert uploader.post("/api/v1/uploads/releases", headers=uploader.bearer).status_code == 422
    office.run()
    rows = uploader.get(f"/api/v1/tables/estimates?month={MONTH}", headers=uploader.bearer).json()
    assert rows == Programme(office.site.root).table("estimates", MONTH).to_dicts()
    asked = {"nothing": 404, "estimates?month=2001-01": 404, "estimates?month=March": 422}
    assert {
        name: uploader.get(f"/api/v1/tables/{name}", headers=uploader.bearer).status_code for name in asked
    } == asked


def test_every_page_opens_on_an_empty_workspace_and_says_when_the_settings_are_wrong(programme, empty_office):
    manager = empty_office.visitor("manager")
    for path in ("/", "/upload", "/count", "/records", "/problems", "/send", "/people"):
        assert manager.get(path).status_code == 200, path
    programme.configure("colour = 3")
    assert "programme.colour is not a setting" in text_of(manager.get("/"))


def test_pages_do_not_wait_for_a_run(office):
    manager, workspace = office.visitor("manager"), office.programme.workspace
    with workspace.lock("run"), workspace.lock("warehouse"):
        for path in ("/", "/count", "/records", "/problems", "/send"):
            assert "Working out the figures" in manager.get(path).text


def test_any_month_is_shown_from_the_latest_run(office):
    viewer = office.visitor("viewer")
    pages = [text_of(viewer.get(f"/?month={month_label(month)}")) for month in range(LAST_MONTH - 6, LAST_MONTH + 2)]
    estimates = Programme(office.site.root).table("estimates").filter(city="Testpur", level="city", group="all")
    for page, estimate in zip(pages[-4:-1], estimates["estimate"].tail(3), strict=True):
        assert f"About {float(f'{estimate:.2g}'):,.0f} adult dogs" in page
    assert "This month is not over" in pages[-1]


def test_a_preview_says_what_a_file_adds_and_replaces_and_stores_nothing(office):
    uploader = office.visitor("uploader")
    uploader.hand_in("releases", "month.csv", f"date,count\n{DAY},5\n")
    before = office.released()
    preview = uploader.drop("month.csv", f"date,count\n{DAY},8\n")
    assert "adds: 8. Earlier dogs that it replaces: 5, from releases/month.csv." in text_of(uploader.get(preview))
    assert office.visitor("manager").get(preview).status_code == 404
    assert office.released() == before
    uploader.submit(f"{preview}/keep")
    assert office.released()["Testpur"] == before["Testpur"] + 3


def test_a_question_is_answered_by_a_click_and_serves_the_next_file(office):
    uploader, before = office.visitor("uploader"), office.released()["Testpur"]
    preview = uploader.drop("camp.csv", f"Date,Ward,Blue\n{DAY},Fort,14\n{MONTH}-21,Fort,9\n")
    choice = re.search(r'name="choice" value="(\d)"(?:(?!</button>).)*Dogs: 23', uploader.get(preview).text, re.DOTALL)[
        1
    ]
    uploader.submit(f"{preview}/answer", question=uploader.value_of(preview, "question"), choice=choice)
    uploader.submit(f"{preview}/keep")
    assert uploader.hand_in("releases", "next.csv", f"Date,Ward,Blue\n{MONTH}-25,Fort,7\n").json()["blocking"] == []
    assert office.released()["Testpur"] == before + 30
    assert [act.did for act in office.site.history.latest_first()] == ["uploaded", "uploaded", "answered"]
    uploader.submit("/upload/5/undo")
    assert "A question about this file" in uploader.get("/upload/5").text


def test_a_corrected_copy_is_asked_about(office):
    uploader, before = office.visitor("uploader"), office.released()["Testpur"]
    preview = uploader.drop("corrected.csv", releases().replace(",104\n", ",140\n"))
    assert "Is this a corrected copy of releases/Testpur.csv?" in text_of(uploader.get(preview))
    assert uploader.submit(f"{preview}/corrects", earlier="releases/Farpur.csv").status_code == 422
    uploader.submit(f"{preview}/corrects", earlier="releases/Testpur.csv")
    uploader.submit(f"{preview}/keep")
    assert office.released()["Testpur"] == before + 36


def test_a_count_sent_again_counts_once_and_an_equal_count_counts_too(office):
    office.programme.configure('[[layout]]\nfiles = "counters/*/*"\nconstants = { zone = "Fort" }\n')
    uploader = office.visitor("uploader")
    by_sex = {"sending": "c", "marked_female": "2", "unmarked_male": "1", "lactating": "4", "pups": "6"}
    for fields in ({}, {}, {"sending": "b"}, by_sex):
        assert uploader.submit("/count", **TALLY | fields).status_code == 303
    summary = office.run()
    [day] = office.programme.table("daily_sightings").filter(pl.col("date").cast(pl.String) == DAY).to_dicts()
    assert (day["marked"], day["unmarked"], day["lactating"], day["pups"]) == (11, 20, 4, 6)
    assert summary.results.problems.filter(pl.col("file").str.contains("typed")).is_empty()


@pytest.mark.parametrize(
    "fault", [{"marked": "-1"}, {"date": "2999-01-01"}, {"date": "1901-01-01"}, {"kind": "surveys"}]
)
def test_a_count_that_cannot_be_used_is_refused(office, fault):
    assert office.visitor("uploader").submit("/count", **TALLY | fault).status_code == 422
    assert not list(office.site.root.glob("inbox/*/typed-in/*"))


def test_users_text_stays_text(office):
    name, manager = "<img src=x onerror=alert(1)>", office.visitor("manager")
    preview = manager.drop(f"{name}.csv", f"date,city,zone,count,{name}\n{DAY},{name},{name},5,x\n{name},,,1,\n")
    pages = [manager.get(preview)]
    manager.submit(f"{preview}/keep")
    manager.submit("/count", **TALLY | {"team": name})
    manager.submit("/people", name=name, role="viewer")
    office.run()
    pages += [manager.get(path, params={"city": name}) for path in ("/", "/records", "/problems", "/count", "/people")]
    assert all("&lt;img src=x" in page.text and "<img src=x" not in page.text for page in pages)


def test_retracting_and_restoring_are_recorded(office):
    manager, before = office.visitor("manager"), office.released()
    manager.submit("/records/1/retract")
    assert office.released()["Farpur"] == 0
    manager.submit("/records/1/restore")
    assert office.released() == before
    assert "manager · Retracted releases/Farpur.csv (1)" in text_of(manager.get("/people"))


def test_a_missing_month_is_accepted_or_declared_and_either_can_be_taken_back(programme, empty_office):
    months = (month for month in range(LAST_MONTH - 12, LAST_MONTH + 1) if month != LAST_MONTH - 2)
    programme.upload(
        "releases/gap.csv", "date,count\n" + "".join(f"{month_label(m)}-03,{100 + m % 7}\n" for m in months)
    )
    manager = empty_office.visitor("manager")
    assert len(empty_office.run().blocking) == 1
    page = manager.get("/problems").text
    for remedy in ("accept", "silence"):
        form = re.search(f'action="/problems/{remedy}".*?</form>', page, re.DOTALL)[0]
        fields = dict(re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form))
        manager.submit(f"/problems/{remedy}", **fields, reason="Floods", cause="pause")
        assert empty_office.run().blocking == []
        manager.submit("/problems/undo", key=manager.value_of("/problems", "key"))
        assert len(empty_office.run().blocking) == 1


def test_only_what_was_read_is_sent_once_and_only_to_ones_own_city(office):
    manager = office.visitor("manager", "Testpur")
    with PostOffice() as post:
        office.programme.configure(MAIL.format(port=post.port) + RECIPIENTS)
        office.run(Order(dry_run=True))
        seen = manager.value_of("/send", "seen")
        manager.hand_in("counters", "late.csv", counts(unmarked=70, day=20))
        assert manager.submit("/send", seen=seen).status_code == 409
        office.run(Order(dry_run=True))
        assert manager.submit("/send", seen=seen).status_code == 409
        assert manager.submit("/send", seen=manager.value_of("/send", "seen")).status_code == 303
        for _ in range(2):
            office.run(office.jobs[-1].order)
    assert post.names == ["near"]
    assert "Everyone has had" in manager.get("/send").text
    assert next(office.site.history.latest_first()).what == f"{MONTH}: near@example.org"


def test_boundaries_are_checked_and_kept_inside_the_workspace(office):
    square = {"type": "Polygon", "coordinates": [[[75, 26], [76, 26], [76, 27], [75, 26]]]}
    wards = {"type": "FeatureCollection", "features": [{"properties": {"name": "Fort"}, "geometry": square}]}
    manager = office.visitor("manager", "Farpur")
    files = [("wards.toml", json.dumps(wards)), ("wards.geojson", "{"), ("../../wards.geojson", json.dumps(wards))]
    assert [manager.submit("/problems/boundaries", {"file": file}).status_code for file in files] == [422, 422, 303]
    [city] = office.programme.workspace.settings.city
    assert (city.name, city.boundaries.startswith("boundaries/Farpur-")) == ("Farpur", True)
    assert ">Fort<" in manager.get("/count").text


@pytest.mark.parametrize("cause", ["removal", "epidemic", "observer"])
def test_the_question_of_a_fall_is_answered_on_the_page_and_can_be_taken_back(programme, empty_office, cause):
    for kind, rows in after_a_loss().items():
        programme.upload(f"{kind}/all.csv", rows)
    manager = empty_office.visitor("manager")

    def is_asked():
        found = pipeline.run_locked(programme.workspace, parse_month("2023-12"), False).results.problems
        return bool({"unexplained_drop", "sudden_fall"} & set(found["check"]))

    assert is_asked()
    assert "did the observer change?" in text_of(manager.get("/?month=2023-12"))
    form = re.search('action="/problems/event".*?</form>', manager.get("/problems").text, re.DOTALL)[0]
    manager.submit("/problems/event", **dict(re.findall(r'name="(first|last)" value="([^"]*)"', form)), cause=cause)
    assert not is_asked()
    manager.submit("/problems/undo", key=manager.value_of("/problems", "key"))
    assert programme.workspace.settings.estimate.event == ()
