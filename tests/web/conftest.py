"""Two cities with simulated records, and visitors with no browser."""

import re
import shutil
import socket
from collections import Counter
from contextlib import ExitStack
from html import unescape

import httpx
import polars as pl
import pytest
from argon2 import PasswordHasher

from earnotch.api import accounts
from earnotch.flows import pipeline
from earnotch.mail.order import Order
from earnotch.web.app import create_app
from earnotch.web.request import Site
from earnotch.web.server import answering
from tests.browsing import PASSWORD
from tests.post_office import LAST_MONTH, counts, recipient, releases, with_one_line_reports
from tests.programme import Programme

MAIL = '[mail]\nhost = "127.0.0.1"\nport = {port}\nsecurity = "none"\nsender = "reports@example.org"\n'
RECIPIENTS = "".join(
    recipient(name, "council", f'cities = ["{city}"]') for name, city in (("near", "Testpur"), ("far", "Farpur"))
)


class Office:
    """A workspace behind the page. The runs that the page asks for are noted, and made by `run`."""

    def __init__(self, root, stack):
        self.site, self.jobs = Site(root), []
        self.site.background.ask = self.jobs.append
        self._stack, listener = stack, stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        stack.enter_context(answering(create_app(self.site), listener))

    @property
    def programme(self):
        return Programme(self.site.root)

    def visitor(self, role=None, *cities):
        visitor = self._stack.enter_context(Visitor(base_url=self._address, verify=False, trust_env=False, timeout=120))
        if role:
            visitor.name = " ".join((role, *cities))
            if not self.site.accounts.find(visitor.name):
                self.site.accounts.add(visitor.name, role, cities or None, PASSWORD)
            visitor.submit("/login", name=visitor.name, password=PASSWORD)
            visitor.bearer = {"Authorization": f"Bearer {self.site.accounts.issue(visitor.name, 'token')}"}
        return visitor

    def run(self, order=None):
        return pipeline.run_locked(self.programme.workspace, LAST_MONTH, order is not None, order=order)

    def released(self):
        self.programme.load()
        rows = self.programme.table("stg_releases").join(self.programme.table("place_names"), on="place_id")
        return Counter(dict(rows.group_by("city").agg(pl.sum("dogs")).iter_rows()))


class Visitor(httpx.Client):
    bearer = {}

    def submit(self, path, files=None, **fields):
        return self.post(path, data={"csrf": self.value_of("/login", "csrf")} | fields, files=files)

    def value_of(self, path, name):
        return unescape(re.search(f'name="{name}" value="([^"]*)"', self.get(path).text)[1])

    def drop(self, name, content, kind="releases"):
        """Returns the address of its preview."""
        preview = self.submit("/upload", {"file": (name, content.encode())}).headers["location"]
        self.submit(f"{preview}/kind", kind=kind)
        return preview

    def hand_in(self, kind, name, content, **fields):
        files = {"file": (name, content.encode())}
        return self.post(f"/api/v1/uploads/{kind}", files=files, data=fields, headers=self.bearer)


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    monkeypatch.setattr(accounts, "HASHER", PasswordHasher(1, 8, 1))


@pytest.fixture(scope="session")
def two_cities(tmp_path_factory):
    """Uploads 1 and 2 are Farpur's, and 3 and 4 Testpur's. Each register has a row that is set aside."""
    programme = with_one_line_reports(Programme(tmp_path_factory.mktemp("two-cities")))
    programme.configure(MAIL.format(port=9) + RECIPIENTS)
    for city in ("Farpur", "Testpur"):
        programme.upload(f"releases/{city}.csv", releases(city) + f"never-{city},{city},3\n").load()
        programme.upload(f"counters/{city}.csv", counts(city)).load()
    pipeline.run_locked(programme.workspace, LAST_MONTH, True, order=Order(dry_run=True))
    return programme.root


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def office(two_cities, tmp_path, stack):
    Programme(shutil.copytree(two_cities, tmp_path / "office")).load()
    return Office(tmp_path / "office", stack)


@pytest.fixture
def empty_office(programme, stack):
    return Office(programme.root, stack)
