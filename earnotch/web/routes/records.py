"""Which months and zones have records, the uploads that brought them, and retracting one."""

from fastapi import APIRouter, Response

from earnotch.api import remedies
from earnotch.api.background import usual_month
from earnotch.api.coverage import coverage
from earnotch.api.worker import Job
from earnotch.core.months import first_day
from earnotch.uploads.inbox import waiting_files
from earnotch.web import history
from earnotch.web.visit import Manager, Viewer, Visit

router = APIRouter()
_UPLOADS_A_PAGE = 25
_SENDING = ("uploaded", "counted")


@router.get("/records")
def records(visit: Viewer, year: int | None = None, page: int = 0) -> Response:
    reach, last = visit.reach, usual_month(visit.workspace)
    found = coverage(reach, visit.city)
    years = range(first_day(found.first_month or last).year, first_day(max(found.last_month or 0, last)).year + 1)
    uploads = [upload for upload in reversed(reach.every_upload) if reach.covers_file(upload["file"])]
    start = max(page, 0) * _UPLOADS_A_PAGE
    return visit.page(
        "records",
        found=found,
        last=last,
        years=years,
        year=year if year in years else max(first_day(min(found.last_month or last, last)).year, years[0]),
        uploads=uploads[start : start + _UPLOADS_A_PAGE],
        next_page=max(page, 0) + 1 if len(uploads) > start + _UPLOADS_A_PAGE else None,
        waiting=[file for file in waiting_files(visit.workspace) if reach.covers_file(file)],
        senders={act.what: act.who for act in reversed(list(history.acts(visit.site.root))) if act.did in _SENDING},
    )


@router.post("/records/{number}/retract")
def retract(visit: Manager, number: int) -> Response:
    return _set_standing(visit, number, "retracted")


@router.post("/records/{number}/restore")
def restore(visit: Manager, number: int) -> Response:
    return _set_standing(visit, number, "restored")


def _set_standing(visit: Visit, number: int, did: str) -> Response:
    upload = remedies.retract(visit.reach, number, undo=did == "restored")
    visit.note(did, f"{upload.file} ({number})", visit.reach.cities_of(upload.file))
    visit.site.background.ask(Job())
    return visit.go("/records", done=did)
