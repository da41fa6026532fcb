"""The latest run's problems, and what a manager can do about each."""

import hashlib
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, get_args

import polars as pl

from earnotch.api.figures import latest_month
from earnotch.api.reach import OutOfReachError, Reach
from earnotch.core.months import month_label
from earnotch.core.names import file_stems
from earnotch.messages.errors import UsageError
from earnotch.messages.problems import problem_table
from earnotch.readers.boundaries import read_boundaries
from earnotch.settings.checks import AcceptableCheck
from earnotch.settings.editing import add_table, remove_tables, set_city_keys, set_keys
from earnotch.settings.section import Section
from earnotch.uploads import loading
from earnotch.uploads.journal import Journal, Upload

Row = dict[str, Any]
SEVERITIES = ("blocking", "error", "warning")
LIKENESSES = ("possible_duplicates", "same_source")
"""The checks whose `value` is an earlier file that this one resembles."""
HOW_TO_ANSWER = " Answer on the web page"
"""What follows a question in its problem's message."""
_SILENCES = ("missing_month", "unrecorded_marks")
_MOST_QUOTED = 5
_BOUNDARY_FILES = (".geojson", ".json", ".kml")


@dataclass(frozen=True)
class Finding:
    """One problem, or all those of one kind in one column of a file."""

    rows: list[Row]
    count: int

    @property
    def first(self) -> Row:
        return self.rows[0]

    @property
    def key(self) -> str:
        return key_of(self.first)

    @property
    def is_acceptable(self) -> bool:
        is_listed = self.first["check"] in get_args(AcceptableCheck)
        return self.first["severity"] == "blocking" and is_listed and not self.is_question

    @property
    def is_question(self) -> bool:
        row = self.first
        return bool(row["check"] in LIKENESSES and row["value"]) or HOW_TO_ANSWER in row["message"]

    @property
    def is_silence(self) -> bool:
        return self.first["check"] in _SILENCES and self.first["month"] is not None


def key_of(thing: object) -> str:
    """By which a form names what it showed. If that has changed since, the key matches nothing."""
    return hashlib.sha256(repr(thing).encode()).hexdigest()[:16]


def latest_problems(reach: Reach, city: str | None = None) -> pl.DataFrame:
    """Those that may concern the city."""
    month = latest_month(reach.workspace)
    rows = problem_table() if month is None else reach.table("problems", month_label(month))
    if city is None:
        return rows
    key = reach.workspace.settings.city_key

    def may_concern(named: str | None, file: str | None) -> bool:
        cities = {named} if named else reach.cities_of(file or "")
        return not cities or key(city) in map(key, cities)

    places = [place for place in rows.select("city", "file").unique().iter_rows() if may_concern(*place)]
    concerned = pl.DataFrame(places, schema={"city": pl.String, "file": pl.String}, orient="row")
    return rows.join(concerned, on=["city", "file"], how="semi", nulls_equal=True, maintain_order="left")


def findings(problems: pl.DataFrame) -> list[Finding]:
    """The gravest first."""
    is_alone = (pl.col("severity") == "blocking") | pl.col("file").is_null()
    ordered = problems.sort(pl.col("severity").cast(pl.Enum(SEVERITIES)), maintain_order=True)
    marked = ordered.with_columns(alone=pl.when(is_alone).then(pl.int_range(pl.len())))
    groups = marked.partition_by("severity", "check", "file", "column", "alone", maintain_order=True)
    return [Finding(rows.drop("alone").head(_MOST_QUOTED).to_dicts(), rows.height) for rows in groups]


def accept(reach: Reach, finding: Finding, reason: str) -> None:
    given = {name: finding.first[name] for name in ("check", "city", "zone", "month", "file")}
    add_table(reach.workspace, "checks.accept", given | {"reason": reason})


def declare_silence(reach: Reach, city: str, zone: str | None, first: str, last: str, cause: str) -> None:
    reach.require([city])
    silence = {"city": city, "zone": zone, "first": first, "last": last, "cause": cause}
    add_table(reach.workspace, "estimate.silence", silence)


def match_zone(reach: Reach, city: str, spelling: str, zone: str) -> None:
    """Spellings that stood for the one that gives way follow it."""
    reach.require([city])
    aliases = reach.workspace.settings.city_named(city).zone_aliases
    followers = {alias: zone for alias, name in aliases.items() if name == spelling}
    set_city_keys(reach.workspace, city, {"zone_aliases": followers | {spelling: zone}})


def unmatch_zone(reach: Reach, city: str, spelling: str) -> None:
    reach.require([city])
    if spelling in reach.workspace.settings.city_named(city).zone_aliases:
        set_city_keys(reach.workspace, city, {"zone_aliases": {spelling: None}})


def pool_zones(reach: Reach, city: str, is_pooled: bool) -> None:
    reach.require([city])
    set_city_keys(reach.workspace, city, {"pool_zones": is_pooled})


def set_boundaries(reach: Reach, city: str, name: str, content: bytes) -> str:
    """Returns the file's path, which has its digest so that no earlier one is lost."""
    reach.require([city])
    suffix = PurePosixPath(name).suffix.lower()
    if suffix not in _BOUNDARY_FILES:
        raise UsageError(f"Boundaries come in a file that ends in {', '.join(_BOUNDARY_FILES)}.")
    file = f"boundaries/{file_stems([city])[city]}-{hashlib.sha256(content).hexdigest()[:8]}{suffix}"
    read_boundaries(content, name, reach.workspace.settings.city_named(city).zone_property)
    reach.workspace.write(reach.workspace.root / file, content)
    set_city_keys(reach.workspace, city, {"boundaries": file})
    return file


def is_register_complete(reach: Reach, city: str) -> bool:
    settings = reach.workspace.settings
    said = settings.estimate.register_complete
    return settings.city_key(city) in map(settings.city_key, said) if isinstance(said, tuple) else bool(said)


def declare_register(reach: Reach, city: str, is_complete: bool, every_city: list[str]) -> None:
    reach.require([city])
    key = reach.workspace.settings.city_key
    others = [name for name in every_city if key(name) != key(city)]
    complete = [name for name in others if is_register_complete(reach, name)] + [city] * is_complete
    is_alone = reach.is_whole and not others
    set_keys(reach.workspace, "estimate", {"register_complete": is_complete if is_alone else complete})


def declared(reach: Reach) -> list[tuple[str, Section]]:
    """What has been accepted, declared and answered, each with the name of its array in the settings."""
    settings = reach.workspace.settings
    found: list[tuple[str, Section]] = [
        ("checks.accept", one)
        for one in settings.checks.accept
        if (reach.covers([one.city]) if one.city else reach.covers_file(one.file or ""))
    ]
    return found + [
        ("estimate.silence", one) for one in settings.estimate.silence if reach.covers([one.city] if one.city else None)
    ]


def take_back(reach: Reach, array: str, entry: Section) -> None:
    remove_tables(reach.workspace, array, lambda table: type(entry).model_validate(table) == entry)


def upload_within(reach: Reach, number: int) -> Upload:
    upload = next((one for one in Journal(reach.workspace).uploads if one.upload_id == number), None)
    if upload is None:
        raise UsageError(f"There is no upload {number}.")
    if not reach.covers_file(upload.file):
        raise OutOfReachError
    return upload


def retract(reach: Reach, number: int, undo: bool) -> Upload:
    return loading.retract(reach.workspace, str(upload_within(reach, number).upload_id), undo)
