"""Put right: each problem with its remedy."""

from collections.abc import Iterable

from fastapi import APIRouter, Response

from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.messages.problems import message_of
from earnotch.web.request import Manager, PageRequest, Uploader, Viewer

router = APIRouter()
_MOST_SHOWN = 60
_LONGEST_REASON = 300


@router.get("/problems")
def problems(request: Viewer) -> Response:
    view, city = request.view, request.city
    found = view.problems.findings(city)
    return request.page(
        "problems",
        findings=found[:_MOST_SHOWN],
        more=len(found[_MOST_SHOWN:]),
        uploads={
            one["file"]: one["id"] for one in view.records.uploads() if one["status"] not in ("retracted", "abandoned")
        },
        unmatched=view.zones.unmatched(city),
        zones=view.records.coverage(city).zones,
        city_settings=view.zones.settings(city),
        acceptances=view.problems.acceptances(),
        silences=view.problems.silences(),
        events=view.problems.events(),
        is_register_complete=view.problems.is_register_complete(city),
    )


def _saved(request: PageRequest, did: str, what: Message | str, cities: Iterable[str]) -> Response:
    request.note(did, what, cities)
    request.refresh()
    return request.go("/problems", city=request.field("city"), done="saved")


@router.post("/problems/accept")
def accept(request: Manager) -> Response:
    view = request.view
    finding = request.chosen(one for one in view.problems.findings(request.city) if one.is_acceptable)
    if not (reason := request.field("reason")[:_LONGEST_REASON]):
        raise UsageError(Message("web.no_reason"))
    view.problems.accept(finding, reason)
    what = Message("web.with_reason", what=message_of(finding.first), reason=reason)
    return _saved(
        request, "accepted", what, view.permissions.cities_concerned(finding.first["city"], finding.first["file"])
    )


@router.post("/problems/silence")
def silence(request: Manager) -> Response:
    zone, first, last, cause = map(request.field, ("zone", "first", "last", "cause"))
    request.view.problems.declare_silence(request.city, zone or None, first, last, cause)
    return _saved(request, cause, " ".join(filter(None, (request.city, zone, f"{first} – {last}"))), [request.city])


@router.post("/problems/event")
def event(request: Manager) -> Response:
    zone, first, last, cause = map(request.field, ("zone", "first", "last", "cause"))
    request.view.problems.declare_event(request.city, zone or None, first, last, cause)
    return _saved(request, cause, " ".join(filter(None, (request.city, zone, f"{first} – {last}"))), [request.city])


@router.post("/problems/register")
def register(request: Manager) -> Response:
    is_complete = request.field("register") == "yes"
    request.view.problems.declare_register(request.city, is_complete)
    return _saved(request, "register_complete" if is_complete else "register_incomplete", request.city, [request.city])


@router.post("/problems/zone")
def match_zone(request: Uploader) -> Response:
    spelling, zone = request.field("spelling"), request.field("zone")
    request.view.zones.match(request.city, spelling, zone)
    return _saved(request, "matched", f"{spelling} = {zone}", [request.city])


@router.post("/problems/pool")
def pool_zones(request: Manager) -> Response:
    city, is_pooled = request.city, request.field("pool") == "yes"
    request.view.zones.pool(city, is_pooled)
    did, what = ("pooled", city) if is_pooled else ("took_back", Message("web.pooling", city=city))
    return _saved(request, did, what, [city])


@router.post("/problems/boundaries")
def set_boundaries(request: Manager) -> Response:
    if len(files := request.files()) != 1:
        raise UsageError(Message("web.no_file"))
    return _saved(request, "mapped", request.view.zones.set_boundaries(request.city, *files[0]), [request.city])


@router.post("/problems/undo")
def undo(request: Manager) -> Response:
    if spelling := request.field("spelling"):
        request.view.zones.unmatch(request.city, spelling)
        return _saved(request, "took_back", spelling, [request.city])
    entry = request.chosen(request.view.problems.declared())
    return _saved(request, "took_back", request.view.problems.take_back(entry), [entry.city] if entry.city else [])
