"""An account that is limited to a city sees and changes no other's."""

import re
from html import unescape

import pytest

from earnotch.core.months import month_label
from earnotch.reports.exports.tables import FILE_TABLES
from tests.post_office import LAST_MONTH

MONTH = month_label(LAST_MONTH)
DAY = f"{MONTH}-20"


def test_no_page_table_or_download_mentions_another_city(office):
    office.visitor("manager").submit("/problems/silence", city="Farpur", first="2020-01", last="2020-02", cause="pause")
    office.visitor("viewer", "Farpur")
    manager, waiting, seen = office.visitor("manager", "Testpur"), ["/"], {}
    while waiting:
        path = waiting.pop()
        seen[path] = answer = manager.get(path)
        assert answer.status_code == 200, path
        assert "farpur" not in answer.text.lower() and "far@" not in answer.text, path
        links = {unescape(link).partition("#")[0] for link in re.findall(r'(?:href|src)="(/[^"]*)"', answer.text)}
        waiting += {link for link in links if "lang=" not in link or "/charts/" in link} - {*seen, *waiting}
    assert {"/people", "/send", "/upload/3", f"/files/{MONTH}/Testpur-council.pdf"} <= set(seen)
    assert "never-Testpur" in seen["/problems"].text and "never-Testpur" in seen[f"/files/{MONTH}/problems.csv"].text
    for name in FILE_TABLES:
        assert "Farpur" not in manager.get(f"/api/v1/tables/{name}", headers=manager.bearer).text, name


def test_what_is_another_citys_or_every_citys_cannot_be_asked_for(office):
    whole, limited = office.visitor("manager"), office.visitor("manager", "testpur")
    files = ("Farpur-council.pdf", "overview.pdf", "tables.xlsx", "results.duckdb")
    pages = ("/", "/records", "/problems", "/count", "/charts/releases")
    for path in (
        "/upload/1",
        *(f"/files/{MONTH}/{name}" for name in files),
        *(f"{page}?city=Farpur" for page in pages),
    ):
        assert (whole.get(path).status_code, limited.get(path).status_code) in ((200, 403), (200, 404)), path


def test_nothing_of_another_city_can_be_changed(office):
    whole, manager = office.visitor("manager"), office.visitor("manager", "Testpur")
    whole.submit("/problems/silence", city="Farpur", first="2020-01", last="2020-02", cause="pause")
    recipient = re.findall(r'name="key" value="(\w+)"', whole.get("/send").text)[1]
    kept = [office.site.root / name for name in ("earnotch.toml", "archive/journal.json", "accounts/accounts.json")]
    before = [path.read_bytes() for path in kept]
    for path, fields in {
        "/records/1/retract": {},
        "/records/1/restore": {},
        "/upload/1/column": {"header": "count", "field": "nothing"},
        "/upload/3/column": {"header": "count", "field": "nothing"},  # It would serve Farpur's file of that form too.
        "/upload/3/zone": {"city": "Farpur", "spelling": "A", "zone": "B"},
        "/problems/zone": {"city": "Farpur", "spelling": "A", "zone": "B"},
        "/problems/event": {"city": "Farpur", "first": "2021-01", "last": "2021-01", "cause": "removal"},
        "/problems/silence": {"city": "Farpur", "first": "2021-01", "last": "2021-01", "cause": "lost"},
        "/problems/register": {"city": "Farpur", "register": "yes"},
        "/problems/pool": {"city": "Farpur", "pool": "yes"},
        "/problems/undo": {"key": whole.value_of("/problems", "key")},
        "/count": {"city": "Farpur", "kind": "counters", "sending": "1", "date": DAY, "marked": "3"},
        "/send/recipients": {"email": "a@example.org", "audience": "council", "cities": "Farpur"},
        "/send/recipients/remove": {"key": recipient},
        "/people": {"name": "friend", "role": "manager", "cities": "Farpur"},
        **{f"/people/{act}": {"name": "manager"} for act in ("invite", "token", "revoke", "remove")},
    }.items():
        assert manager.submit(path, **fields).status_code in (403, 404), path
    assert [path.read_bytes() for path in kept] == before


def test_what_a_limited_manager_adds_or_sends_is_limited_too(office):
    manager = office.visitor("manager", "Testpur")
    manager.submit("/people", name="friend", role="manager")
    manager.submit("/send/recipients", email="a@example.org", audience="funder")
    manager.submit("/problems/register", register="yes")
    settings = office.programme.workspace.settings
    limits = (
        office.site.accounts.find("friend").cities,
        settings.recipient[-1].cities,
        settings.estimate.register_complete,
    )
    assert limits == (("Testpur",),) * 3


def test_a_file_that_names_another_city_is_refused(office):
    uploader, before = office.visitor("uploader", "Testpur"), office.released()
    mixed = f"date,city,count\n{DAY},Testpur,5\n{DAY},FARPUR,7\n"
    assert uploader.hand_in("releases", "mixed.csv", mixed).status_code == 403
    assert uploader.hand_in("releases", "plain.csv", f"date,count\n{DAY},5\n", city="Farpur").status_code == 403
    preview = uploader.drop("mixed.csv", mixed)
    assert "does not cover" in uploader.get(preview).text
    assert uploader.submit(f"{preview}/keep").status_code == 403
    assert office.released() == before


@pytest.mark.parametrize("is_loaded", [True, False])
@pytest.mark.parametrize("city", ["Testpur", "Farpur"])
def test_a_file_of_the_same_name_replaces_only_its_own_citys(office, city, is_loaded):
    other, before = {"Testpur": "Farpur", "Farpur": "Testpur"}[city], office.released()
    office.visitor("uploader").hand_in("releases", "month.csv", f"date,city,count\n{DAY},{other},5\n", city=city)
    if is_loaded:
        office.programme.load()
    uploader = office.visitor("uploader", city)
    for dogs in (7, 9):
        assert uploader.hand_in("releases", "month.csv", f"date,count\n{DAY},{dogs}\n").status_code == 201
    assert office.released() == {other: before[other] + 5, city: before[city] + 9}


def test_a_file_that_would_withdraw_another_citys_submission_is_refused(office):
    export = "_uuid,_submission_time,_validation_status,date,city,count\nabc,{0}T10:00:00,{1},{0},{2},5\n"
    office.programme.upload("releases/kobo.csv", export.format(DAY, "", "Farpur"))
    before = office.released()
    rejection = export.format(DAY, "Not Approved", "Testpur") + f"xyz,{DAY}T11:00:00,,{DAY},Testpur,1\n"
    office.visitor("uploader", "Testpur").hand_in("releases", "other.csv", rejection)
    assert office.released()["Farpur"] == before["Farpur"]


def test_an_answer_serves_only_that_citys_files(office):
    tallies = f"Day,Seen A,Seen B\n{DAY},10,30\n"
    near, far = (office.visitor("uploader", city) for city in ("Testpur", "Farpur"))
    preview = far.drop("vans.csv", tallies, "counters")
    assert far.submit(f"{preview}/column", header="Seen A", field="city").status_code == 422
    for header, field in (("Seen A", "marked"), ("Seen B", "unmarked")):
        far.submit(f"{preview}/column", header=header, field=field)
    assert [one.hand_in("counters", "later.csv", tallies).status_code for one in (far, near)] == [201, 422]
