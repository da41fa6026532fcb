"""See: a city's figures in any month, having them worked out, and the files to download."""

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse

from earnotch.api.worker import Job
from earnotch.core.months import month_label
from earnotch.messages import Message
from earnotch.messages.errors import require_month
from earnotch.web.request import HttpError, NotFoundError, PageRequest, Uploader, Viewer

router = APIRouter()
_PICTURE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; sandbox"


def _may_write(request: PageRequest, month: int) -> bool:
    """An earlier month's PDFs stand as they were reported, in every city, until a manager of all has them replaced."""
    if request.view.downloads.are_reports_on_record(month):
        return request.view.permissions.covers_all and request.me.may_act_as("manager")
    return request.me.may_act_as("uploader")


@router.get("/")
def see(request: Viewer) -> Response:
    view = request.view
    if not request.query.get("city"):
        request.city = view.city_with_figures()
    shown = view.dashboard(request.city, request.query.get("month"))
    return request.page(
        "figures",
        shown=shown,
        may_write=_may_write(request, shown.month),
        label=month_label,
        records=None if shown.found and shown.found.history.height else view.records.coverage(request.city),
        files=view.downloads.reports(shown.month, request.city),
        tables=view.downloads.table_names(shown.run) if shown.run else [],
        **shown.content(request.t),
    )


@router.post("/run")
def run(request: Uploader) -> Response:
    """With a month, it writes that month's reports. Without, it also pulls the sources."""
    month = request.field("month")
    if month and not _may_write(request, request.view.month(month)):
        raise HttpError(403, Message("web.wrong_role"))
    request.site.background.ask(Job(month, report=True) if month else Job(pull=True))
    return request.go("/", city=request.field("city"), month=month)


@router.get("/charts/{name}")
def chart(request: Viewer, name: str) -> Response:
    shown = request.view.dashboard(request.city, request.query.get("month"))
    if picture := shown.chart(name, request.query.get("size", "wide"), request.t):
        return Response(picture, media_type="image/svg+xml", headers={"Content-Security-Policy": _PICTURE_POLICY})
    raise NotFoundError


@router.get("/files/{month}/{name}")
def download(request: Viewer, month: str, name: str) -> Response:
    number, downloads = require_month(month), request.view.downloads
    if rows := downloads.csv(number, name.removesuffix(".csv")):
        headers = {"Content-Disposition": f'attachment; filename="{month}-{name}"'}
        return Response(rows, media_type="text/csv", headers=headers)
    if path := downloads.file(number, name):
        return FileResponse(path, filename=name)
    raise NotFoundError
