"""Type a count."""

import re
import secrets
from datetime import date

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from earnotch.api.view.tallies import ABOUT, BUTTONS
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.web.request import PageRequest, Uploader

router = APIRouter()
_LONGEST_TEXT = 100


@router.get("/count")
def count_form(request: Uploader) -> Response:
    teams, routes = request.view.records.teams_and_routes(request.city)
    zones, today = request.view.records.coverage(request.city).zones, request.view.settings.programme.today()
    return request.page("count", zones=zones, teams=teams, routes=routes, today=today, sending=secrets.token_hex(16))


@router.get("/count/ticket")
def ticket(request: Uploader) -> Response:
    """A count that waited on a phone may outlive the session in which it was typed."""
    return JSONResponse({"csrf": request.csrf})


@router.post("/count")
def count(request: Uploader) -> Response:
    kind = request.field("kind")
    typed = {name: request.field(name) or "0" for name in BUTTONS}
    if (
        kind not in ABOUT
        or not request.field("sending")
        or not all(re.fullmatch(r"\d{1,5}", n) for n in typed.values())
    ):
        raise UsageError(Message("web.not_whole_numbers"))
    sources = {"zone": "new_zone"} if request.field("zone") in ("", "*") else {}
    about = {name: " ".join(request.field(sources.get(name, name)).split())[:_LONGEST_TEXT] for name in ABOUT[kind]}
    about |= {"city": request.city, "date": _day(request).isoformat()}
    if kind == "surveys" and not about["route"]:
        raise UsageError(Message("web.no_route"))
    dogs = {name: int(number) for name, number in typed.items()}
    file, is_new = request.view.hand_in_tally(kind, request.field("sending"), about, dogs)
    if is_new:
        request.note("counted", file, [request.city])
        request.refresh()
    if request.wants_json:
        return JSONResponse({"file": file}, 201)
    return request.go("/count", city=request.city, done="counted")


def _day(request: PageRequest) -> date:
    try:
        if (day := date.fromisoformat(request.field("date"))) <= request.view.settings.programme.today():
            return day
    except ValueError:
        pass
    raise UsageError(Message("web.bad_day"))
