"""Every route against every role, and what keeps strangers out."""

import time
from itertools import product

import pytest

from earnotch.api import accounts
from earnotch.core.months import month_label
from earnotch.web import guard, throttle
from earnotch.web.app import ROUTERS
from earnotch.web.request import Site
from tests.browsing import PASSWORD
from tests.post_office import LAST_MONTH

MONTH = month_label(LAST_MONTH)
LEAST_ROLE = {
    None: """GET /healthz, HEAD /healthz, GET /static/{name}, GET /colours.css, GET /login, POST /login,
        GET /begin/{key}, POST /begin/{key}, GET /welcome/{key}, POST /welcome/{key}""",
    "viewer": """GET /, GET /progress, GET /charts/{name}, GET /files/{month}/{name}, GET /records, GET /problems,
        GET /password, POST /password, GET /api/v1/tables/{name}, POST /logout""",
    "uploader": """POST /run, GET /upload, POST /upload, GET /upload/{key}, POST /upload/{key}/kind,
        POST /upload/{key}/answer, POST /upload/{key}/column, POST /upload/{key}/zone, POST /upload/{key}/keep,
        POST /upload/{key}/discard, POST /upload/{key}/corrects, POST /upload/{key}/undo,
        GET /count, GET /count/ticket, POST /count, POST /problems/zone,
        POST /api/v1/uploads/{kind}""",
    "manager": """POST /records/{number}/retract, POST /records/{number}/restore, POST /problems/accept,
        POST /problems/silence, POST /problems/event,
        POST /problems/register, POST /problems/pool, POST /problems/undo,
        POST /problems/boundaries, GET /send,
        POST /send, POST /send/drafts, POST /send/recipients, POST /send/recipients/remove,
        GET /people, POST /people, POST /people/invite, POST /people/token, POST /people/revoke, POST /people/remove""",
}
ROUTES = {tuple(route.split()): role for role, routes in LEAST_ROLE.items() for route in routes.split(",")}
RANKS = list(LEAST_ROLE)


def filled(path):
    return path.format(name="estimates", key="3", month=MONTH, number=3, kind="releases")


def files_of(root):
    paths = (path for path in root.rglob("*") if path.is_file() and ".earnotch" not in path.parts)
    return {path: path.read_bytes() for path in paths}


def test_every_route_is_in_the_table():
    declared = {(method, route.path) for router in ROUTERS for route in router.routes for method in route.methods}
    assert declared == set(ROUTES)


@pytest.mark.parametrize(("role", "cities"), [(None, ()), *product(RANKS[1:], [(), ("Testpur",)])])
def test_a_role_gets_its_own_routes_and_changes_nothing_through_the_others(office, role, cities):
    visitor = office.visitor(role, *cities)
    csrf = visitor.value_of("/login", "csrf")

    def ask(method, path):
        body = {"csrf": csrf, "old": PASSWORD, "name": "nobody"} if method == "POST" else None
        return visitor.request(method, filled(path), data=body, headers=visitor.bearer)

    before = files_of(office.site.root)
    for (method, path), least in ROUTES.items():
        if RANKS.index(role) < RANKS.index(least):
            answer, refusal = ask(method, path), 403 if role else 401 if path.startswith("/api/") else 303
            assert answer.status_code == refusal, path
            assert refusal != 303 or answer.headers["location"].startswith("/login")
    assert (files_of(office.site.root), office.jobs) == (before, [])
    for (method, path), least in sorted(ROUTES.items(), key=lambda route: route[0][1] == "/logout"):
        if RANKS.index(role) >= RANKS.index(least) and (method, path) != ("POST", "/login"):
            # Upload 3 shares its folder with another city's file, which an answer would serve too.
            expected = (
                (403,)
                if cities and path in ("/upload/{key}/column", "/upload/{key}/undo")
                else (200, 303, 404, 409, 422)
            )
            assert ask(method, path).status_code in expected, path


def test_no_form_is_taken_without_its_token_or_from_another_site(office):
    manager, before = office.visitor("manager"), files_of(office.site.root)
    own, anothers = (one.value_of("/login", "csrf") for one in (manager, office.visitor()))
    forgeries = [
        ("", {}),
        (anothers, {}),
        (own, {"Origin": "http://example.org"}),
        (own, {"Sec-Fetch-Site": "same-site"}),
    ]
    for path in (path for method, path in ROUTES if method == "POST" and not path.startswith("/api/")):
        for csrf, headers in forgeries:
            assert manager.post(filled(path), data={"csrf": csrf}, headers=headers).status_code == 403, path
    assert (files_of(office.site.root), office.jobs) == (before, [])


def test_a_cookie_is_no_token_and_a_token_no_cookie(office):
    manager = office.visitor("manager")
    session = next(value for name, value in manager.cookies.items() if name.endswith("session"))
    for headers in ({}, {"Authorization": f"Bearer {session}"}, {"Authorization": "Bearer"}):
        assert manager.get("/api/v1/tables/estimates", headers=headers).status_code == 401
    assert office.visitor().get("/people", headers=manager.bearer).status_code == 303


def test_sessions_end_and_tokens_are_revoked(office, monkeypatch):
    leaver, stayer, removed = office.visitor("viewer"), office.visitor("viewer"), office.visitor("uploader")
    copied = office.visitor()
    copied.cookies = dict(leaver.cookies)
    leaver.submit("/logout")
    manager = office.visitor("manager")
    manager.submit("/people/revoke", name="viewer")
    manager.submit("/people/remove", name="uploader")
    assert [one.get("/progress").status_code for one in (copied, removed, stayer)] == [303, 303, 200]
    tokens = [one.get("/api/v1/tables/cohorts", headers=one.bearer).status_code for one in (stayer, removed, manager)]
    assert tokens == [401, 401, 200]
    later = time.time() + accounts.LIFE_SECONDS["session"] + 1
    monkeypatch.setattr(accounts.time, "time", lambda: later)
    assert office.site.accounts.holder(next(v for k, v in stayer.cookies.items() if "session" in k), "session") is None


def test_no_secret_is_stored(office):
    token = office.visitor("manager").bearer["Authorization"].split()[1]
    path = office.site.root / "accounts/accounts.json"
    assert "$argon2id$" in path.read_text()
    assert (PASSWORD in path.read_text(), token in path.read_text(), path.stat().st_mode & 0o077) == (False, False, 0)


def test_wrong_passwords_are_slowed_even_for_the_right_one(office, monkeypatch):
    office.visitor("viewer")
    guesser = office.visitor()
    answers = [guesser.submit("/login", name="Viewer", password=guess) for guess in [*"12345", PASSWORD]]
    assert [answer.status_code for answer in answers] == [403] * 5 + [429]
    later = time.monotonic() + int(answers[-1].headers["retry-after"])
    monkeypatch.setattr(throttle, "time", type("Clock", (), {"monotonic": lambda: later}))
    answer = guesser.submit("/login?next=//example.org", name="viewer", password=PASSWORD)
    assert (answer.status_code, answer.headers["location"]) == (303, "/")


def test_an_invitation_works_once(office):
    page = office.visitor("manager").submit("/people", name="Asha", role="uploader").text
    link, guest = "/welcome/" + page.partition("/welcome/")[2].partition("<")[0], office.visitor()
    assert [guest.submit(link, password=password).status_code for password in ("short", PASSWORD)] == [422, 303]
    assert guest.get("/count").status_code == 200
    assert office.visitor().submit(link, password="another password").status_code == 404


def test_the_first_link_works_once_and_keeps_an_existing_workspace(programme, empty_office):
    office, settings = empty_office, (programme.root / "earnotch.toml").read_text()
    link, fields = f"/begin/{office.site.first_key}", {"password": PASSWORD, "city": "Other"}
    tries = [("/begin/guess", "first"), (link, "second"), (link, "third")]
    assert [office.visitor().submit(path, name=name, **fields).status_code for path, name in tries] == [404, 303, 404]
    assert [(one.name, one.role) for one in office.site.accounts.everyone()] == [("second", "manager")]
    assert (programme.root / "earnotch.toml").read_text() == settings
    assert Site(programme.root).first_key is None


def test_only_its_own_names_are_answered_and_every_answer_has_the_policy(office):
    visitor = office.visitor()
    hosts = {
        "localhost:8420": 200,
        "[::1]:8420": 200,
        "127.0.0.1": 200,
        "example.org": 400,
        "localhost.example.org": 400,
    }
    assert {host: visitor.get("/healthz", headers={"Host": host}).status_code for host in hosts} == hosts
    for path in ("/login", "/nowhere", "/api/v1/tables/estimates"):
        assert visitor.get(path).headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")


def test_a_large_body_is_refused_whether_or_not_it_says_its_length(office, monkeypatch):
    monkeypatch.setattr(guard, "UPLOAD_BYTES", 1000)
    uploader = office.visitor("uploader")
    assert uploader.hand_in("releases", "large.csv", "date,count\n" + "2025-03-04,1\n" * 100).status_code == 413
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert uploader.post("/login", content=iter([b"a=" + b"b" * 100_000]), headers=form).status_code == 413


def test_no_name_reaches_outside_its_folder(office):
    manager = office.visitor("manager")
    for path in (
        f"/files/{MONTH}/..%2F..%2Fearnotch.toml",
        "/files/..%2Faccounts/accounts.json",
        "/static/..%2Fapp.py",
    ):
        assert manager.get(path).status_code == 404
    answer = manager.hand_in("releases", "../../earnotch.toml.csv", "date,count\n2025-03-04,1\n")
    assert answer.json()["file"] == "releases/earnotch.toml.csv"
    assert manager.hand_in("..", "a.csv", "date,count\n2025-03-04,1\n").status_code in (401, 404)
