"""Accounts, and who did what. A manager deals only with accounts that cover no more than their own."""

from itertools import islice

from fastapi import APIRouter, Response

from earnotch.api.accounts import Account
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.web.request import Manager, NotFoundError, PageRequest

router = APIRouter()
_MOST_ACTIONS = 100


@router.get("/people")
def people(request: Manager) -> Response:
    accounts, covers = request.site.accounts, request.view.permissions.covers
    return request.page(
        "people",
        accounts=[(one, accounts.tokens_of(one.name)) for one in accounts.everyone() if covers(one.cities)],
        actions=list(islice((one for one in request.site.history.latest_first() if covers(one.cities)), _MOST_ACTIONS)),
    )


@router.post("/people")
def add(request: Manager) -> Response:
    role, cities = request.field("role"), request.chosen_cities()
    account = request.site.accounts.add(request.field("name"), role, cities)
    request.note("added_account", Message("web.account_with_role", name=account.name, role=role), cities)
    return _invitation(request, account)


@router.post("/people/invite")
def invite(request: Manager) -> Response:
    return _invitation(request, _dealt_with(request, "invited"))


def _invitation(request: PageRequest, account: Account) -> Response:
    link = f"{request.http.base_url}welcome/{request.site.accounts.issue(account.name, 'invitation')}"
    return request.page("secret", name=account.name, secret=link, is_link=True)


@router.post("/people/token")
def make_token(request: Manager) -> Response:
    name = _dealt_with(request, "made_token").name
    return request.page("secret", name=name, secret=request.site.accounts.issue(name, "token"), is_link=False)


@router.post("/people/revoke")
def revoke(request: Manager) -> Response:
    request.site.accounts.revoke_tokens(_dealt_with(request, "revoked").name)
    return request.go("/people", done="saved")


@router.post("/people/remove")
def remove(request: Manager) -> Response:
    if request.site.accounts.find(request.field("name")) == request.me:
        raise UsageError(Message("web.own_account"))
    request.site.accounts.remove(_dealt_with(request, "removed_account").name)
    return request.go("/people", done="saved")


def _dealt_with(request: PageRequest, did: str) -> Account:
    """The account that the form names, once the act is on record."""
    account = request.site.accounts.find(request.field("name"))
    if account is None or not request.view.permissions.covers(account.cities):
        raise NotFoundError
    request.note(did, account.name, account.cities)
    return account
