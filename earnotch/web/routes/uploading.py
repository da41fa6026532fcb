"""Upload: drop a file, see how it reads, answer its questions, and keep it.

A file's `key` is that of one on the visitor's desk, or the number of an upload that is already stored.
"""

from dataclasses import replace

import polars as pl
from fastapi import APIRouter, HTTPException, Response

from earnotch.api import inspection, remedies
from earnotch.api.inspection import Inspection
from earnotch.api.uploads import plain_name
from earnotch.api.zones import new_zones
from earnotch.messages.language import Language
from earnotch.messages.problems import explain
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sheets.preview import Preview, guess_kind
from earnotch.web.desk import Desk, Dropped
from earnotch.web.guard import MEGABYTE, UPLOAD_BYTES
from earnotch.web.visit import Uploader, Visit

router = APIRouter()
_ROWS_SHOWN = 150


def _desk(visit: Visit) -> Desk:
    return Desk(visit.workspace, visit.me.name)


def _dropped(visit: Visit, key: str) -> Dropped:
    if dropped := _desk(visit).find(key):
        return dropped
    raise HTTPException(404)


def _inspected(visit: Visit, key: str) -> Inspection:
    if key.isdecimal():
        return inspection.inspect_stored(visit.reach, remedies.upload_within(visit.reach, int(key)))
    dropped = _dropped(visit, key)
    return inspection.inspect(
        visit.reach, dropped.kind or "releases", dropped.name, dropped.path.read_bytes(), dropped.city
    )


@router.get("/upload")
def upload_form(visit: Uploader) -> Response:
    return visit.page("upload", waiting=_desk(visit).files(), most_megabytes=UPLOAD_BYTES // MEGABYTE)


@router.post("/upload")
def drop(visit: Uploader) -> Response:
    files = [(str(plain_name(name)), content) for name, content in visit.files()]
    if not files:
        raise HTTPException(422, visit.t("Choose a file first."))
    desk = _desk(visit)
    added = [
        desk.add(name, content, guess_kind(content, name, visit.workspace) or "", visit.city) for name, content in files
    ]
    return visit.go(f"/upload/{added[0].key}")


@router.get("/upload/{key}")
def look(visit: Uploader, key: str) -> Response:
    seen = _inspected(visit, key)
    dropped = None if seen.is_stored else _dropped(visit, key)
    is_asked = pl.col("message").is_in([str(question.message) for question in seen.preview.questions])
    is_asked |= pl.col("check").is_in(remedies.LIKENESSES) & pl.col("value").is_in(seen.likenesses).fill_null(False)
    problems = seen.problems.filter(~is_asked, pl.col("check") != "file_refused")
    return visit.page(
        "preview",
        key=key,
        seen=seen,
        dropped=dropped,
        sheets=seen.preview.sheets(_ROWS_SHOWN),
        questions=[(remedies.key_of(question), question) for question in seen.preview.questions],
        findings=remedies.findings(problems),
        strangers=new_zones(visit.reach, seen.preview.records) if seen.is_within_reach and dropped else [],
        explain=explain,
        receipt=_receipt(seen.preview, visit.t),
    )


def _receipt(seen: Preview, t: Language) -> str:
    if t.code == "en" or seen.batch is None:
        return seen.receipt
    months, zones = sorted(seen.records["date"].drop_nulls().str.head(7).unique()), seen.records["zone"].drop_nulls()
    verdicts = {
        True: t("It agrees with the file’s own total."),
        False: t("It does not agree with the file’s own total."),
    }
    sentences = [
        t("Dogs read: {dogs}.", dogs=t.number(seen.dogs)) if seen.file.partition("/")[0] != "health" else "",
        t("Period: {months}.", months=t.months(months[0], months[-1])) if months else "",
        t("Zones: {zones}.", zones=t.number(zones.n_unique())) if len(zones) else "",
        "" if seen.batch.agrees is None else verdicts[seen.batch.agrees],
    ]
    return " ".join(filter(None, sentences))


@router.post("/upload/{key}/kind")
def set_kind(visit: Uploader, key: str) -> Response:
    if visit.field("kind") not in KINDS:
        raise HTTPException(404)
    _desk(visit).describe(replace(_dropped(visit, key), kind=visit.field("kind"), city=visit.city))
    return visit.go(f"/upload/{key}")


def _answered(visit: Visit, key: str, seen: Inspection, did: str, what: str) -> Response:
    visit.note(did, f"{seen.file}: {what}", seen.cities)
    if seen.is_stored:
        visit.refresh()
    return visit.go(f"/upload/{key}", done="saved")


@router.post("/upload/{key}/answer")
def answer(visit: Uploader, key: str) -> Response:
    seen = _inspected(visit, key)
    for question in seen.preview.questions:
        for number, choice in enumerate(question.choices):
            if (remedies.key_of(question), str(number)) == (visit.field("question"), visit.field("choice")):
                inspection.answer(seen, question, choice)
                return _answered(visit, key, seen, "answered", f"{question.text} {choice}")
    raise HTTPException(404)


@router.post("/upload/{key}/column")
def point(visit: Uploader, key: str) -> Response:
    seen, header, field = _inspected(visit, key), visit.field("header", strip=False), visit.field("field")
    inspection.point(seen, header, field)
    return _answered(visit, key, seen, "answered", f"{header} = {field}")


@router.post("/upload/{key}/corrects")
def corrects(visit: Uploader, key: str) -> Response:
    seen, earlier = _inspected(visit, key), visit.field("earlier", strip=False)
    inspection.say_what_it_corrects(seen, earlier or None)
    return _answered(visit, key, seen, "answered", f"corrects = {earlier or 'nothing'}")


@router.post("/upload/{key}/undo")
def undo(visit: Uploader, key: str) -> Response:
    seen = _inspected(visit, key)
    inspection.take_back_answers(seen)
    return _answered(visit, key, seen, "took_back", "[[layout]]")


@router.post("/upload/{key}/zone")
def match_zone(visit: Uploader, key: str) -> Response:
    seen, spelling, zone = _inspected(visit, key), visit.field("spelling"), visit.field("zone")
    remedies.match_zone(visit.reach, visit.city, spelling, zone)
    return _answered(visit, key, seen, "matched", f"{spelling} = {zone}")


@router.post("/upload/{key}/keep")
def keep(visit: Uploader, key: str) -> Response:
    dropped, seen = _dropped(visit, key), _inspected(visit, key)
    if not dropped.kind:
        raise HTTPException(422, visit.t("Its kind could not be told. Choose it above."))
    if inspection.keep(seen):
        visit.note("uploaded", seen.file, seen.cities)
        visit.refresh()
    dropped.discard()
    following = _desk(visit).files()
    return visit.go(f"/upload/{following[0].key}" if following else "/", done="kept", city=dropped.city)


@router.post("/upload/{key}/discard")
def discard(visit: Uploader, key: str) -> Response:
    _dropped(visit, key).discard()
    return visit.go("/upload")
