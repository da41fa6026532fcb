"""The application: its routes, its guard, and how a failure is answered."""

from collections.abc import Collection

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from earnotch.api.view.outbox import ReportsChangedError
from earnotch.api.view.permissions import OtherCityError
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, RefusedFileError, UsageError
from earnotch.messages.wording import ENGLISH
from earnotch.web.guard import Guard
from earnotch.web.request import HttpError, NotFoundError, PageRequest, Site
from earnotch.web.routes import counting, entry, figures, mailing, people, problems, records, scripts, shell, uploading

_STATUSES = {OtherCityError: 403, ReportsChangedError: 409, RefusedFileError: 422, UsageError: 422}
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
    return Guard(app, names, is_on_network, _answer_failure)


def _answer_failure(http: Request, error: Exception) -> Response:
    request, failure = PageRequest(http), _as_http_error(error)
    try:
        if request.wants_json:
            detail = (ENGLISH if request.is_script else request.t)(failure.message)
            return JSONResponse({"detail": detail}, failure.status, failure.headers)
        if failure.status == 401:
            return request.go("/login", next=http.url.path if http.method == "GET" else None)
        response = request.page("failure", failure.status, reason=failure.message)
    except EarnotchError as damage:  # Of the accounts, without which no page can say who is signed in.
        return JSONResponse({"detail": request.t(damage.message)}, 500)
    response.headers.update(failure.headers)
    return response


def _as_http_error(error: Exception) -> HttpError:
    if isinstance(error, HttpError):
        return error
    if isinstance(error, HTTPException) and error.status_code != 404:
        return HttpError(error.status_code, Message("web.bad_request", detail=error.detail), error.headers)
    if isinstance(error, HTTPException | RequestValidationError):
        return NotFoundError()
    if isinstance(error, EarnotchError):
        return HttpError(
            next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), 500), error.message
        )
    # Neither the server's paths nor a library's words, which may quote any city's records, are for every account.
    if isinstance(error, OSError) and error.strerror:
        return HttpError(500, Message("common.system_error", reason=error.strerror))
    return HttpError(500, Message("web.internal_error"))
