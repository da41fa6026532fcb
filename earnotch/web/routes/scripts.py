"""The routes for scripts, which take a token."""

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from earnotch.api.uploads import kind_named
from earnotch.messages import Message
from earnotch.messages.errors import UsageError, require_month
from earnotch.web.request import HttpError, Uploader, Viewer

router = APIRouter(prefix="/api/v1")


@router.post("/uploads/{kind}")
def upload(request: Uploader, kind: str) -> Response:
    view = request.view
    try:
        kind_named(kind)
    except UsageError as error:
        raise HttpError(404, error.message) from None
    if len(files := request.files()) != 1:
        raise UsageError(Message("commands.one_file_needed"))
    if not (
        request.field("city") or len(request.cities) == 1 or view.permissions.covers([view.settings.programme.city])
    ):
        raise UsageError(Message("commands.city_needed"))
    seen = view.inspect(kind, *files[0], request.city)
    if seen.keep():
        request.note("uploaded", seen.preview.file, seen.cities)
        request.refresh()
    blocking = seen.preview.problems.filter(severity="blocking")["message"].to_list()
    return JSONResponse({"file": seen.preview.file, "receipt": seen.preview.receipt, "blocking": blocking}, 201)


@router.get("/tables/{name}")
def table(request: Viewer, name: str, month: str | None = None) -> Response:
    if month is not None:
        require_month(month)
    downloads = request.view.downloads
    try:
        return Response(downloads.json(month, name), media_type="application/json")
    except UsageError as error:
        raise HttpError(404, error.message) from None
