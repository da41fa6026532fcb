"""The routes for scripts, which take a token."""

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import JSONResponse

from earnotch.api.inspection import inspect, keep
from earnotch.messages.errors import UsageError, require_month
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.web.visit import Uploader, Viewer

router = APIRouter(prefix="/api/v1")


@router.post("/uploads/{kind}")
def upload(visit: Uploader, kind: str) -> Response:
    if kind not in KINDS:
        raise HTTPException(404, f"That is not a kind of record. Use {', '.join(KINDS)}.")
    if len(files := visit.files()) != 1:
        raise HTTPException(422, 'Send one file, in the multipart field "file".')
    if not (visit.field("city") or len(visit.cities) == 1 or visit.reach.covers([visit.settings.programme.city])):
        raise HTTPException(422, 'Give the city of records that name none, in the field "city".')
    seen = inspect(visit.reach, kind, *files[0], visit.city)
    if keep(seen):
        visit.note("uploaded", seen.preview.file, seen.cities)
        visit.refresh()
    blocking = seen.preview.problems.filter(severity="blocking")["message"].to_list()
    return JSONResponse({"file": seen.preview.file, "receipt": seen.preview.receipt, "blocking": blocking}, 201)


@router.get("/tables/{name}")
def table(visit: Viewer, name: str, month: str | None = None) -> Response:
    if month is not None:
        require_month(month)
    reach = visit.reach
    try:
        return Response(reach.table(name, month).write_json(), media_type="application/json")
    except UsageError as error:
        raise HTTPException(404, str(error)) from None
