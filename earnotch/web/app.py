"""The application: its routes, its guard, and how a failure is answered."""

from collections.abc import Collection

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from earnotch.api.reach import OutOfReachError
from earnotch.messages.errors import EarnotchError, RefusedFileError, UsageError
from earnotch.web.guard import Guard
from earnotch.web.routes import counting, entry, figures, mailing, people, problems, records, scripts, shell, uploading
from earnotch.web.site import Site
from earnotch.web.visit import Visit

ROUTERS = [
    module.router
    for module in (shell, entry, figures, records, uploading, counting, problems, mailing, people, scripts)
]


def create_app(site: Site, names: Collection[str] = (), is_on_network: bool = False) -> Guard:
    app = FastAPI(
        openapi_url=None, redirect_slashes=False, telemetry={"tracing": False, "metrics": False, "logs": False}
    )
    app.state.site = site
    for router in ROUTERS:
        app.include_router(router)
    for failure in (HTTPException, RequestValidationError, EarnotchError, OSError, Exception):
        app.add_exception_handler(failure, _answer_failure)
    return Guard(app, names, is_on_network)


def _answer_failure(request: Request, error: Exception) -> Response:
    visit = Visit(request)
    try:
        status, reason = _status_and_reason(visit, error)
        if visit.is_script or request.headers.get("accept") == "application/json":
            return JSONResponse({"detail": reason}, status, getattr(error, "headers", None))
        if status == 401:
            return visit.go("/login", next=request.url.path if request.method == "GET" else None)
        return visit.page("failure", status, reason=reason)
    except EarnotchError as damage:
        return JSONResponse({"detail": str(damage)}, 500)


def _status_and_reason(visit: Visit, error: Exception) -> tuple[int, str]:
    t = visit.t
    if isinstance(error, HTTPException) and error.detail != "Not Found":
        return error.status_code, error.detail
    if isinstance(error, HTTPException | RequestValidationError):
        return 404, t("There is nothing at this address. It may have been dealt with already.")
    if isinstance(error, OutOfReachError):
        return 403, t("That concerns a city which this account does not cover.")
    if isinstance(error, OSError) and error.strerror:
        return 500, f"{error.strerror}."
    if isinstance(error, EarnotchError):
        return 422 if isinstance(error, RefusedFileError | UsageError) else 500, str(error)
    return 500, t("Something went wrong in earnotch itself. The server’s log says what.")
