"""One request: who makes it, what they may reach, and answering it with a page."""

import hashlib
import secrets
from collections.abc import AsyncIterator, Callable, Iterable
from datetime import datetime
from functools import cached_property
from typing import Annotated, Any
from urllib.parse import urlencode, urlsplit

from fastapi import Depends, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import FormData, UploadFile

from earnotch.api.figures import edition, known_cities
from earnotch.api.reach import OutOfReachError, Reach
from earnotch.messages.errors import EarnotchError
from earnotch.messages.language import Language, language_name
from earnotch.messages.languages import language_codes
from earnotch.settings import Settings
from earnotch.settings.clock import time_zone
from earnotch.settings.workspace import Workspace
from earnotch.web import history
from earnotch.web.accounts import LIFE_SECONDS, Account
from earnotch.web.assets import TEMPLATES
from earnotch.web.site import Site
from earnotch.web.words import Words

_NO_SETTINGS = Settings.model_validate({"programme": {"name": "earnotch", "city": "?"}})
_YEAR_SECONDS = 365 * 24 * 3600
_MOST_FILES = 60


class Visit:
    def __init__(self, request: Request) -> None:
        self.request, self.query, self.form = request, request.query_params, FormData()
        self.site: Site = request.app.state.site
        self.is_script = request.url.path.startswith("/api/")
        self.session = self._cookie("session")
        self._visitor = self._cookie("visitor") or secrets.token_hex(16)

    @cached_property
    def account(self) -> Account | None:
        """Scripts' routes take only tokens, and pages only cookies."""
        if not self.is_script:
            return self.site.accounts.holder(self.session, "session")
        scheme, _, token = self.request.headers.get("authorization", "").partition(" ")
        return self.site.accounts.holder(token.strip(), "token") if scheme.lower() == "bearer" else None

    @property
    def me(self) -> Account:
        if self.account is None:
            raise HTTPException(401, "It needs a valid token.", {"WWW-Authenticate": "Bearer"})
        return self.account

    @cached_property
    def workspace(self) -> Workspace:
        return Workspace.open(self.site.root)

    @cached_property
    def settings(self) -> Settings:
        """People must be able to sign in, and be told, when the settings are missing or wrong."""
        try:
            return self.workspace.settings
        except EarnotchError:
            return _NO_SETTINGS

    @cached_property
    def reach(self) -> Reach:
        return Reach(self.workspace, self.me.cities)

    @cached_property
    def cities(self) -> list[str]:
        return known_cities(self.reach)

    @cached_property
    def city(self) -> str:
        """The one asked for, or else the first."""
        asked, key = self.field("city") or self.query.get("city"), self.settings.city_key
        if not asked:
            return self.cities[0]
        if city := next((city for city in self.cities if key(city) == key(asked)), None):
            return city
        raise HTTPException(404) if self.reach.is_whole else OutOfReachError()

    @cached_property
    def t(self) -> Language:
        browser = self.request.headers.get("accept-language", "")[:2] if self.settings is _NO_SETTINGS else None
        asked = (self.query.get("lang"), self._cookie("language"), browser, self.settings.programme.language)
        return self.settings.language(next(code for code in asked if code in language_codes()), "page")

    @property
    def csrf(self) -> str:
        return hashlib.sha256(f"csrf {self.session if self.account else self._visitor}".encode()).hexdigest()

    def field(self, name: str, strip: bool = True) -> str:
        value = self.form.get(name)
        return (value.strip() if strip else value) if isinstance(value, str) else ""

    def chosen_cities(self) -> tuple[str, ...] | None:
        """Those ticked. If none is, all that the visitor covers."""
        ticked = tuple(city for city in self.form.getlist("cities") if isinstance(city, str) and city.strip())
        self.reach.require(ticked or self.me.cities)
        return ticked or self.me.cities

    def files(self) -> list[tuple[str, bytes]]:
        sent = (one for one in self.form.getlist("file") if isinstance(one, UploadFile))
        return [(one.filename, one.file.read()) for one in sent if one.filename]

    def note(self, did: str, what: str, cities: Iterable[str] | None = None) -> None:
        history.note(self.site.root, self.me.name, did, what, cities)

    def refresh(self) -> None:
        self.site.background.refresh(self.workspace)

    def when(self, stamp: str | datetime) -> str:
        moment = datetime.fromisoformat(stamp) if isinstance(stamp, str) else stamp
        return self.t.moment(moment.astimezone(time_zone(self.settings)))

    def progress(self) -> dict[str, Any]:
        """A run's failure may name any city's files, so only those who cover every city are given its reason."""
        background = self.site.background
        phase = background.phase(self.workspace)
        failure = None if phase else background.failure
        return {
            "edition": str(edition(self.workspace)),
            "phase": phase or "",
            "words": Words(self.t).phases[phase] if phase else "",
            "failure": failure and (failure if self.reach.is_whole else self.t("Tell whoever looks after earnotch.")),
        }

    def page(self, template: str, status: int = 200, /, **values: object) -> Response:
        is_inside = self.account is not None and self.settings is not _NO_SETTINGS
        shared = {
            "visit": self,
            "t": self.t,
            "plural": self.t.plural,
            "words": Words(self.t),
            "languages": {code: language_name(code) for code in language_codes()},
        }
        shared |= {"progress": self.progress() if is_inside else None}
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
        return (path or f"/{self.request.url.path.lstrip('/')}") + (f"?{query}" if query else "")

    def go(self, path: str, /, **query: object) -> Response:
        return RedirectResponse(self.link(path, **query), 303)

    def sign_in(self, account: Account, path: str) -> Response:
        response = self.go(path)
        self._set_cookie(
            response, "session", self.site.accounts.issue(account.name, "session"), LIFE_SECONDS["session"]
        )
        return response

    def _cookie(self, name: str) -> str:
        return self.request.cookies.get(f"earnotch-{self.site.mark}-{name}", "")

    def _set_cookie(self, response: Response, name: str, value: str, seconds: int | None) -> None:
        is_secure = self.request.url.scheme == "https"
        response.set_cookie(f"earnotch-{self.site.mark}-{name}", value, seconds, httponly=True, secure=is_secure)

    def is_forged(self) -> bool:
        origin, site = (self.request.headers.get(name) for name in ("origin", "sec-fetch-site"))
        if site is not None:
            is_foreign = site not in ("same-origin", "none")
        else:
            is_foreign = origin is not None and urlsplit(origin).netloc != self.request.headers["host"]
        return is_foreign or not secrets.compare_digest(self.field("csrf").encode(), self.csrf.encode())


def _needing(role: str | None) -> Callable[[Request], AsyncIterator[Visit]]:
    """Routes declare no body of their own, as FastAPI would read it before asking who sent it."""

    async def admitted(request: Request) -> AsyncIterator[Visit]:
        visit = Visit(request)
        if role and not visit.me.may_act_as(role):
            raise HTTPException(403, visit.t("Your account may not do that. Ask a manager."))
        try:
            if request.method == "POST":
                visit.form = await request.form(max_files=_MOST_FILES, max_fields=500)
                if not visit.is_script and visit.is_forged():
                    raise HTTPException(403, visit.t("That form had expired. Go back, reload the page and try again."))
            yield visit
        finally:
            await visit.form.close()

    return admitted


Anyone = Annotated[Visit, Depends(_needing(None))]
Viewer = Annotated[Visit, Depends(_needing("viewer"))]
Uploader = Annotated[Visit, Depends(_needing("uploader"))]
Manager = Annotated[Visit, Depends(_needing("manager"))]
