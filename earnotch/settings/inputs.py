"""Settings that decide how files are read."""

import codecs
from collections.abc import Mapping
from datetime import date, datetime
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import ConfigDict, Field, field_validator

from earnotch.messages import Message
from earnotch.settings.section import Language, Name, Section

DateOrder = Literal["dmy", "mdy", "ymd"]
Calendar = Literal["gregorian", "buddhist", "bikram_sambat", "ethiopian"]
Month = Annotated[int, Field(ge=1, le=12)]

NOTHING = "nothing"
"""In `read_as`, a column that is not to be read."""
DATE_PARTS = ("year", "month", "day")
"""A layout may name these as it does fields. Together they stand in for `date`."""


class Programme(Section):
    name: Name
    """As the reports print it."""
    city: Name
    """The city of records that name none."""
    timezone: str | None = None
    """Such as `"Asia/Kolkata"`; unset, the machine's. It places timestamps and the schedule."""
    date_order: DateOrder | None = None
    """`"dmy"`, `"mdy"` or `"ymd"`. Unset, each column's dates show it, or earnotch asks."""
    calendar: Calendar | None = None
    """`"gregorian"`, `"buddhist"`, `"bikram_sambat"` or `"ethiopian"`. Unset, the years show it, or earnotch asks."""
    year_starts: Month | None = None
    """The month in which a year such as 2023-24 starts. Unset, April."""
    language: Language = "en"
    """The reports' [language](reports.md#languages), by its code."""
    simulated: bool = False
    """`true` marks the reports as made from simulated records."""

    @field_validator("timezone")
    @classmethod
    def _is_known(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(Message("settings.unknown_time_zone", name=name)) from None
        return name

    def today(self) -> date:
        return datetime.now(ZoneInfo(self.timezone) if self.timezone else None).date()


class City(Section):
    name: Name
    """As the reports print it."""
    aliases: tuple[Name, ...] = ()
    """Other names of the city."""
    zones: tuple[Name, ...] = ()
    """Unset, those in the records. Others are warned of. One with no records is still part of the city."""
    zone_aliases: dict[Name, Name] = {}
    """A spelling, and the zone that it means."""
    boundaries: str | None = None
    """A GeoJSON or KML file, in longitude and latitude. Its zones count as listed."""
    zone_property: str | None = None
    """The property that names each zone in that file. Unset, `zone`, `name`, `ward` or the like."""
    pool_zones: bool = False
    """`true` estimates the city as one zone."""


class Layout(Section):
    """How to read certain files. See [layouts](inputs.md#layouts)."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    files: Name
    """A pattern for the path within the inbox or, with no `/`, for the file's name. `*` also matches folders."""
    headers: tuple[str, ...] = ()
    """Of those files, only the ones with a table of just these headers, months and years aside."""
    columns: dict[str, str] = {}
    """The header of each column. Only these are read (and a route's `worked`), and one header may serve two."""
    read_as: dict[str, str] = {}
    """A header, and the column that it is or `"nothing"`. Other headers are recognised as usual. Counts add up."""
    constants: dict[str, str] = {}
    """A value for a column that is absent or empty. `"{sheet}"`, `"{file}"` and `"{folder}"` give those names."""
    values: dict[str, dict[str, str]] = {}
    """By column, what each text means. `""` makes it empty."""
    only: dict[str, tuple[str, ...]] = {}
    """By header, the values of the rows to read, such as `{ Type = ["Street"] }`. `""` is an empty cell."""
    skip: dict[str, tuple[str, ...]] = {}
    """By header, the values of the rows to leave out."""
    sheets: tuple[str, ...] = ()
    """Patterns for the sheets, or members of a zip, to read. Unset, all that hold the kind."""
    skip_sheets: tuple[str, ...] = ()
    """Patterns for those to leave out."""
    keep_sheets: tuple[str, ...] = ()
    """Sheets to count, though their name or their numbers suggest a summary, deaths or the like."""
    across: Literal["zone"] | None = None
    """`"zone"` reads each unrecognised column of numbers as one zone's."""
    running_total: Literal["no", "from_zero", "from_first_row"] | None = None
    """Whether counts are running totals, to be read by their rises. `"from_first_row"` counts none for that row."""
    deaths_included: bool | None = None
    """Whether the dogs sterilised include those counted as died or kept, which are then taken off."""
    trust_rows: bool = False
    """`true` counts every row that is not labelled as a total, though the file's own totals disagree."""
    corrects: Name | None = None
    """The earlier file, by its path within the inbox, that this one corrects; or `"nothing"`, so that both count."""
    date_order: DateOrder | None = None
    """In place of the programme's."""
    calendar: Calendar | None = None
    """In place of the programme's."""
    year_starts: Month | None = None
    """In place of the programme's."""
    excel_dates: Literal["as_stored", "swapped"] | None = None
    """`"swapped"` swaps day and month back in date cells; `"as_stored"` trusts them."""
    decimal: Literal[".", ","] | None = None
    """`"."` or `","`. Unset, it is told from the file."""
    encoding: str | None = None
    """Such as `"cp1251"`. Unset, it is told from the file."""

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str) -> str:
        try:
            "".encode(codecs.lookup(name).name)
        except LookupError:
            raise ValueError(Message("settings.unknown_encoding", name=name)) from None
        return name

    def amended(self, keys: Mapping[str, Any]) -> "Layout":
        """With `keys` in force. Tables of names gain entries, lists of what to skip grow, and the rest give way."""
        combined = self.model_dump(exclude_unset=True)
        for key, value in keys.items():
            if key == "skip":
                value = {header: (*self.skip.get(header, ()), *texts) for header, texts in value.items()}
            if key in ("constants", "values", "read_as", "only", "skip"):
                value = {**combined.get(key, {}), **value}
            combined[key] = (*combined.get(key, ()), *value) if key.endswith("_sheets") else value
        return Layout(**{**combined, "files": self.files, "headers": self.headers})

    def constants_for(self, file: str, sheet: str | None = None) -> dict[str, str]:
        path = PurePosixPath(file)
        names = {"{sheet}": sheet, "{file}": path.stem, "{folder}": path.parent.name}
        return {name: names.get(value) or value for name, value in self.constants.items()}

    def matches(self, file: str) -> bool:
        """`file` is relative to the inbox. A pattern with no folder in it matches the file's name."""
        subject = file if "/" in self.files else file.rpartition("/")[2]
        pattern = self.files.casefold().removeprefix("inbox/")
        return subject.casefold() == pattern or fnmatchcase(subject.casefold(), pattern.replace("**/", "*"))
