"""Coming in: the first manager, invitations, and signing in and out."""

import math
import re
import secrets
from zoneinfo import available_timezones

from fastapi import APIRouter, Response
from tzlocal import get_localzone_name

from earnotch.api import Programme
from earnotch.api.accounts import LONGEST_NAME, Account, checked_name, folded, require_long_enough
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.web.request import Anyone, HttpError, PageRequest, Viewer

router = APIRouter()


@router.get("/begin/{key}")
def begin_form(request: Anyone, key: str) -> Response:
    _require_first_key(request, key)
    return _begin_page(request, None)


@router.post("/begin/{key}")
def begin(request: Anyone, key: str) -> Response:
    site, password = request.site, request.field("password", False)
    with site.admitting:
        _require_first_key(request, key)
        try:
            # Both are checked first, so that a refused form makes no workspace.
            name = checked_name(request.field("name"))
            require_long_enough(password)
            if not Programme.exists(site.root):
                _create_programme(request)
            account = site.accounts.add(name, "manager", password=password)
        except UsageError as error:
            return _begin_page(request, error.message)
        site.first_key = None
    site.history.add(account.name, "added_account", account.name)
    return request.sign_in(account, "/")


def _require_first_key(request: PageRequest, key: str) -> None:
    expected = request.site.first_key
    is_right = expected and secrets.compare_digest(key.encode(), expected.encode())
    if not is_right or request.site.accounts.has_manager():
        raise HttpError(404, Message("web.link_spent"))


def _begin_page(request: PageRequest, error: Message | None) -> Response:
    zones = sorted(zone for zone in available_timezones() if "/" in zone or zone == "UTC")
    is_new, here = not Programme.exists(request.site.root), get_localzone_name()
    return request.page("begin", 422 if error else 200, error=error, is_new=is_new, zones=zones, here=here)


def _create_programme(request: PageRequest) -> None:
    city, timezone, date_order = map(request.field, ("city", "timezone", "date_order"))
    if not (city and date_order in ("dmy", "mdy") and timezone in available_timezones()):
        raise UsageError(Message("web.programme_incomplete"))
    is_complete = {"yes": True, "no": False}.get(request.field("register"))
    programme = Programme.create(request.site.root, city=city, register_complete=is_complete)
    programme.set_conventions(timezone, date_order, request.t.code)


@router.get("/welcome/{key}")
def welcome_form(request: Anyone, key: str) -> Response:
    return request.page("password", name=_invited(request, key).name, error=None, asks_old=False)


@router.post("/welcome/{key}")
def welcome(request: Anyone, key: str) -> Response:
    with request.site.admitting:
        return _set_password(request, _invited(request, key), "/", asks_old=False)


def _set_password(request: PageRequest, account: Account, next_path: str, asks_old: bool) -> Response:
    try:
        request.site.accounts.set_password(account.name, request.field("password", False))
    except UsageError as error:
        return request.page("password", 422, name=account.name, error=error.message, asks_old=asks_old)
    return request.sign_in(account, next_path)


def _invited(request: PageRequest, key: str) -> Account:
    if account := request.site.accounts.holder(key, "invitation"):
        return account
    raise HttpError(404, Message("web.link_spent"))


@router.get("/login")
def login_form(request: Anyone) -> Response:
    return request.page("login", error=None)


@router.post("/login")
def login(request: Anyone) -> Response:
    try:
        account = _proven(request, request.field("name"), request.field("password", False))
    except HttpError as refusal:
        response = request.page("login", refusal.status, error=refusal.message)
        response.headers.update(refusal.headers)
        return response
    wanted = request.query.get("next", "")
    return request.sign_in(account, wanted if re.fullmatch(r"(/[a-z0-9]+)+", wanted) else "/")


def _proven(request: PageRequest, name: str, password: str) -> Account:
    who = folded(name)[:LONGEST_NAME], request.http.client.host if request.http.client else ""
    if wait := math.ceil(request.site.throttle.admit(*who)):
        raise HttpError(429, Message("web.too_many_tries", seconds=wait), {"Retry-After": str(wait)})
    account = request.site.accounts.with_password(name, password)
    if account is None:
        raise HttpError(403, Message("web.wrong_password"))
    request.site.throttle.forgive(*who)
    return account


@router.post("/logout")
def logout(request: Viewer) -> Response:
    request.site.accounts.end(request.session)
    return request.go("/login")


@router.get("/password")
def password_form(request: Viewer) -> Response:
    return request.page("password", name=request.me.name, error=None, asks_old=True)


@router.post("/password")
def change_password(request: Viewer) -> Response:
    account = _proven(request, request.me.name, request.field("old", False))
    return _set_password(request, account, "/?done=saved", asks_old=True)
