"""Which months and zones have records, the uploads that brought them, and retracting one."""

from fastapi import APIRouter, Response

from earnotch.api.worker import Job
from earnotch.core.months import first_day
from earnotch.web.request import Manager, PageRequest, Viewer

router = APIRouter()
_UPLOADS_A_PAGE = 25
_SENDING = ("uploaded", "counted")


@router.get("/records")
def records(request: Viewer, year: int | None = None, page: int = 0) -> Response:
    own, actions = request.view.records, list(request.site.history.latest_first())
    last = own.last_month_due
    found = own.coverage(request.city)
    years = range(first_day(found.first_month or last).year, first_day(max(found.last_month or 0, last)).year + 1)
    uploads = own.uploads()[::-1]
    start = max(page, 0) * _UPLOADS_A_PAGE
    return request.page(
        "records",
        found=found,
        last=last,
        years=years,
        year=year if year in years else max(first_day(min(found.last_month or last, last)).year, years[0]),
        uploads=uploads[start : start + _UPLOADS_A_PAGE],
        next_page=max(page, 0) + 1 if len(uploads) > start + _UPLOADS_A_PAGE else None,
        waiting=own.waiting(),
        senders={one.what: one.who for one in reversed(actions) if one.did in _SENDING},
    )


@router.post("/records/{number}/retract")
def retract(request: Manager, number: int) -> Response:
    return _retract_or_restore(request, number, "retracted")


@router.post("/records/{number}/restore")
def restore(request: Manager, number: int) -> Response:
    return _retract_or_restore(request, number, "restored")


def _retract_or_restore(request: PageRequest, number: int, did: str) -> Response:
    upload = request.view.records.retract(number, undo=did == "restored")
    request.note(did, f"{upload.file} ({number})", request.view.permissions.cities_of(upload.file))
    request.site.background.ask(Job())
    return request.go("/records", done=did)
