"""One request: who makes it, what they may see, and answering it with a page."""

import hashlib
import secrets
import threading
from collections.abc import AsyncIterator, Callable, Iterable, Mapping
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, TypeVar
from urllib.parse import urlencode, urlsplit

from fastapi import Depends, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import FormData, UploadFile

from earnotch.api import Programme
from earnotch.api.accounts import LIFE_SECONDS, Account, Accounts
from earnotch.api.background import Background
from earnotch.api.history import History
from earnotch.api.profile import Profile
from earnotch.api.view import View
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.messages.language import Language, language_name
from earnotch.messages.languages import language_codes
from earnotch.messages.problems import check_name, explain
from earnotch.web.assets import TEMPLATES
from earnotch.web.labels import Labels
from earnotch.web.throttle import Throttle

T = TypeVar("T")
_YEAR_SECONDS = 365 * 24 * 3600
_MOST_FILES = 60


class HttpError(EarnotchError):
    def __init__(self, status: int, message: Message, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers or {}


class NotFoundError(HttpError):
    def __init__(self) -> None:
        super().__init__(404, Message("web.not_found"))


class Site:
    """What lasts from one request to the next. `root` need not be a workspace yet."""

    def __init__(self, root: Path) -> None:
        self.root, self.background, self.throttle = root, Background(root), Throttle()
        self.accounts, self.history = Accounts(root), History(root)
        self.first_key = None if self.accounts.has_manager() else secrets.token_hex(16)
        """Of the link that makes the first manager. It lasts until it is used, or the page is stopped."""
        self.admitting = threading.Lock()
        """Held while a one-time link is used."""
        self.mark = hashlib.sha256(bytes(root)).hexdigest()[:8]
        """Browsers share cookies between a machine's ports, so each workspace names its own."""

    @cached_property
    def programme(self) -> Programme:
        return Programme(self.root)


def key_of(thing: object) -> str:
    """By which a form names what it showed. If that has changed since, the key matches nothing."""
    return hashlib.sha256(repr(thing).encode()).hexdigest()[:16]


class PageRequest:
    def __init__(self, http: Request) -> None:
        self.http, self.query, self.form = http, http.query_params, FormData()
        self.site: Site = http.app.state.site
        self.is_script = http.url.path.startswith("/api/")
        self.wants_json = self.is_script or http.headers.get("accept") == "application/json"
        self.session = self._cookie("session")
        self._visitor = self._cookie("visitor") or secrets.token_hex(16)

    @cached_property
    def account(self) -> Account | None:
        """Scripts' routes take only tokens, and pages only cookies."""
        if not self.is_script:
            return self.site.accounts.holder(self.session, "session")
        scheme, _, token = self.http.headers.get("authorization", "").partition(" ")
        return self.site.accounts.holder(token.strip(), "token") if scheme.lower() == "bearer" else None

    @property
    def me(self) -> Account:
        if self.account is None:
            raise HttpError(401, Message("commands.token_needed"), {"WWW-Authenticate": "Bearer"})
        return self.account

    @cached_property
    def profile(self) -> Profile:
        return Profile(self.site.root)

    @cached_property
    def view(self) -> View:
        return self.site.programme.view(self.me.cities)

    @property
    def cities(self) -> list[str]:
        return self.view.permissions.known_cities

    @cached_property
    def city(self) -> str:
        """The one asked for, or else the first."""
        asked, key = self.field("city") or self.query.get("city"), self.view.settings.city_key
        if not asked:
            return self.cities[0]
        self.view.permissions.require([asked])
        if city := next((city for city in self.cities if key(city) == key(asked)), None):
            return city
        raise NotFoundError

    @cached_property
    def t(self) -> Language:
        browser = None if self.profile.is_set_up else _best_language(self.http.headers.get("accept-language", ""))
        asked = (self.query.get("lang"), self._cookie("language"), browser, self.profile.own_language)
        return self.profile.language(next(code for code in asked if code and code in language_codes()))

    @property
    def csrf(self) -> str:
        return hashlib.sha256(f"csrf {self.session if self.account else self._visitor}".encode()).hexdigest()

    def field(self, name: str, strip: bool = True) -> str:
        value = self.form.get(name)
        return (value.strip() if strip else value) if isinstance(value, str) else ""

    def chosen_cities(self) -> tuple[str, ...] | None:
        """Those ticked. If none is, all that the visitor covers."""
        ticked = tuple(city for city in self.form.getlist("cities") if isinstance(city, str) and city.strip())
        self.view.permissions.require(ticked or self.me.cities)
        return ticked or self.me.cities

    def files(self) -> list[tuple[str, bytes]]:
        sent = (one for one in self.form.getlist("file") if isinstance(one, UploadFile))
        return [(one.filename, one.file.read()) for one in sent if one.filename]

    def chosen(self, things: Iterable[T], field: str = "key") -> T:
        """The one whose `key_of` the form gives."""
        for thing in things:
            if key_of(thing) == self.field(field):
                return thing
        raise NotFoundError

    def note(self, did: str, what: Message | str, cities: Iterable[str] | None = None) -> None:
        self.site.history.add(self.me.name, did, what, cities)

    def refresh(self) -> None:
        self.site.background.refresh()

    def when(self, stamp: str) -> str:
        return self.t.moment(self.profile.local_time(datetime.fromisoformat(stamp)))

    def progress(self) -> dict[str, Any]:
        """A run's failure may name any city's files, so only those who cover every city are given its reason."""
        phase = self.site.background.phase()
        failure = None if phase else self.site.background.failure
        return {
            "edition": str(self.view.edition),
            "phase": phase or "",
            "words": Labels(self.t).phases[phase] if phase else "",
            "failure": failure and self.t(failure if self.view.permissions.covers_all else Message("web.tell_keeper")),
        }

    def page(self, template: str, status: int = 200, /, **values: object) -> Response:
        shared = {
            "request": self,
            "t": self.t,
            "plural": self.t.plural,
            "labels": Labels(self.t),
            "languages": {code: language_name(code) for code in language_codes()},
            "progress": self.progress() if self.account and self.profile.is_set_up else None,
            "key_of": key_of,
            "explain": explain,
            "check_name": check_name,
        }
        response = HTMLResponse(TEMPLATES.get_template(f"{template}.html").render(shared | values), status)
        if self.account is None:
            self._set_cookie(response, "visitor", self._visitor, None)
        if self.query.get("lang") in language_codes():
            self._set_cookie(response, "language", self.t.code, _YEAR_SECONDS)
        return response

    def link(self, path: str | None = None, /, **changes: object) -> str:
        """With no path, this page with its query changed."""
        kept = {} if path else {name: value for name, value in self.query.items() if name not in ("done", "lang")}
        query = urlencode({name: value for name, value in (kept | changes).items() if value})
        return (path or f"/{self.http.url.path.lstrip('/')}") + (f"?{query}" if query else "")

    def go(self, path: str, /, **query: object) -> Response:
        return RedirectResponse(self.link(path, **query), 303)

    def sign_in(self, account: Account, path: str) -> Response:
        response = self.go(path)
        self._set_cookie(
            response, "session", self.site.accounts.issue(account.name, "session"), LIFE_SECONDS["session"]
        )
        return response

    def _cookie(self, name: str) -> str:
        return self.http.cookies.get(f"earnotch-{self.site.mark}-{name}", "")

    def _set_cookie(self, response: Response, name: str, value: str, seconds: int | None) -> None:
        is_secure = self.http.url.scheme == "https"
        response.set_cookie(f"earnotch-{self.site.mark}-{name}", value, seconds, httponly=True, secure=is_secure)

    def is_forged(self) -> bool:
        origin, site = (self.http.headers.get(name) for name in ("origin", "sec-fetch-site"))
        if site is not None:
            is_foreign = site not in ("same-origin", "none")
        else:
            is_foreign = origin is not None and urlsplit(origin).netloc != self.http.headers["host"]
        return is_foreign or not secrets.compare_digest(self.field("csrf").encode(), self.csrf.encode())


def _best_language(accepted: str) -> str | None:
    """Of those in a browser's Accept-Language. A tag such as pt-BR also takes any other Portuguese."""
    codes = {code.lower(): code for code in language_codes()}
    codes = {name.partition("_")[0]: code for name, code in reversed(codes.items())} | codes
    tags = (part.partition(";")[0].strip().lower().replace("-", "_") for part in accepted.split(","))
    return next((codes[name] for tag in tags for name in (tag, tag.partition("_")[0]) if name in codes), None)


def _needing(role: str | None) -> Callable[[Request], AsyncIterator[PageRequest]]:
    """Routes declare no body of their own, as FastAPI would read it before asking who sent it."""

    async def admitted(http: Request) -> AsyncIterator[PageRequest]:
        request = PageRequest(http)
        if role and not request.me.may_act_as(role):
            raise HttpError(403, Message("web.wrong_role"))
        try:
            if http.method == "POST":
                request.form = await http.form(max_files=_MOST_FILES, max_fields=500)
                if not request.is_script and request.is_forged():
                    raise HttpError(403, Message("web.form_expired"))
            yield request
        finally:
            await request.form.close()

    return admitted


Anyone = Annotated[PageRequest, Depends(_needing(None))]
Viewer = Annotated[PageRequest, Depends(_needing("viewer"))]
Uploader = Annotated[PageRequest, Depends(_needing("uploader"))]
Manager = Annotated[PageRequest, Depends(_needing("manager"))]
