"""What every page fetches, and the check of health."""

import gzip

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse, PlainTextResponse

from earnotch.web import assets
from earnotch.web.request import Anyone, NotFoundError, Viewer

router = APIRouter()


@router.api_route("/healthz", methods=["GET", "HEAD"])
def health() -> Response:
    return PlainTextResponse("ok")


@router.get("/static/{name}")
def static(request: Anyone, name: str) -> Response:
    if name not in assets.FILES:
        raise NotFoundError
    content, kind = assets.packed(name)
    headers = {"Cache-Control": "max-age=31536000, immutable", "Vary": "Accept-Encoding", "Service-Worker-Allowed": "/"}
    if "gzip" not in request.http.headers.get("accept-encoding", ""):
        return Response(gzip.decompress(content), headers=headers, media_type=kind)
    return Response(content, headers=headers | {"Content-Encoding": "gzip"}, media_type=kind)


@router.get("/colours.css")
def colours(request: Anyone) -> Response:
    profile = request.profile
    return Response(f":root {{ --colour: {profile.colour}; --accent: {profile.accent}; }}", media_type="text/css")


@router.get("/progress")
def progress(request: Viewer) -> Response:
    return JSONResponse(request.progress())
