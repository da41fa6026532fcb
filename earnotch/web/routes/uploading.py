"""Upload: drop a file, see how it reads, answer its questions, and keep it.

A file's `key` is that of one of the visitor's pending files, or the number of an upload that is already stored.
"""

from fastapi import APIRouter, Response

from earnotch.api.view.inspection import Inspection
from earnotch.api.view.pending import PendingFile, PendingFiles
from earnotch.messages import Message, sentences
from earnotch.messages.errors import UsageError
from earnotch.web.guard import MEGABYTE, UPLOAD_BYTES
from earnotch.web.request import NotFoundError, PageRequest, Uploader

router = APIRouter()
_ROWS_SHOWN = 150


def _own_files(request: PageRequest) -> PendingFiles:
    return request.view.pending(request.me.name)


def _pending(request: PageRequest, key: str) -> PendingFile:
    if pending := _own_files(request).find(key):
        return pending
    raise NotFoundError


def _inspected(request: PageRequest, key: str) -> Inspection:
    if key.isdecimal():
        return request.view.inspect_upload(int(key))
    pending = _pending(request, key)
    return request.view.inspect(pending.kind or "releases", pending.name, pending.path.read_bytes(), pending.city)


@router.get("/upload")
def upload_form(request: Uploader) -> Response:
    return request.page("upload", waiting=_own_files(request).files(), most_megabytes=UPLOAD_BYTES // MEGABYTE)


@router.post("/upload")
def drop(request: Uploader) -> Response:
    if not (files := request.files()):
        raise UsageError(Message("web.no_file"))
    return request.go(f"/upload/{_own_files(request).add(files, request.city)[0].key}")


@router.get("/upload/{key}")
def look(request: Uploader, key: str) -> Response:
    seen = _inspected(request, key)
    pending = None if seen.is_stored else _pending(request, key)
    return request.page("preview", key=key, seen=seen, pending=pending, sheets=seen.preview.sheets(_ROWS_SHOWN))


@router.post("/upload/{key}/kind")
def set_kind(request: Uploader, key: str) -> Response:
    _own_files(request).set_kind_and_city(_pending(request, key), request.field("kind"), request.city)
    return request.go(f"/upload/{key}")


def _answered(request: PageRequest, key: str, seen: Inspection, did: str, what: Message | str) -> Response:
    request.note(did, Message("web.about_file", file=seen.file, what=what), seen.cities)
    if seen.is_stored:
        request.refresh()
    return request.go(f"/upload/{key}", done="saved")


@router.post("/upload/{key}/answer")
def answer(request: Uploader, key: str) -> Response:
    seen = _inspected(request, key)
    question = request.chosen(seen.preview.questions, "question")
    for number, choice in enumerate(question.choices):
        if str(number) == request.field("choice"):
            seen.answer(question, choice)
            return _answered(request, key, seen, "answered", sentences(question.text, choice.message))
    raise NotFoundError


@router.post("/upload/{key}/column")
def read_column_as(request: Uploader, key: str) -> Response:
    seen, header, field = _inspected(request, key), request.field("header", strip=False), request.field("field")
    seen.read_column_as(header, field)
    return _answered(request, key, seen, "answered", Message("web.column_read_as", header=header, field=field))


@router.post("/upload/{key}/corrects")
def corrects(request: Uploader, key: str) -> Response:
    seen, earlier = _inspected(request, key), request.field("earlier", strip=False)
    seen.say_what_it_corrects(earlier or None)
    what = Message("web.corrects", file=earlier) if earlier else Message("web.corrects_nothing")
    return _answered(request, key, seen, "answered", what)


@router.post("/upload/{key}/undo")
def undo(request: Uploader, key: str) -> Response:
    seen = _inspected(request, key)
    seen.take_back_answers()
    return _answered(request, key, seen, "took_back", Message("web.its_answers"))


@router.post("/upload/{key}/zone")
def match_zone(request: Uploader, key: str) -> Response:
    seen, spelling, zone = _inspected(request, key), request.field("spelling"), request.field("zone")
    request.view.zones.match(request.city, spelling, zone)
    return _answered(request, key, seen, "matched", f"{spelling} = {zone}")


@router.post("/upload/{key}/keep")
def keep(request: Uploader, key: str) -> Response:
    pending, seen = _pending(request, key), _inspected(request, key)
    if not pending.kind:
        raise UsageError(Message("web.kind_unknown"))
    if seen.keep():
        request.note("uploaded", seen.file, seen.cities)
        request.refresh()
    pending.discard()
    following = _own_files(request).files()
    return request.go(f"/upload/{following[0].key}" if following else "/", done="kept", city=pending.city)


@router.post("/upload/{key}/discard")
def discard(request: Uploader, key: str) -> Response:
    _pending(request, key).discard()
    return request.go("/upload")
