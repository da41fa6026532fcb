"""Settings that decide how files are read."""

import codecs
from datetime import date, datetime
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import ConfigDict, field_validator

from earnotch.settings.section import Language, Name, Section

DateOrder = Literal["dmy", "mdy"]


class Programme(Section):
    name: Name
    city: Name
    timezone: str | None = None
    date_order: DateOrder | None = None
    language: Language = "en"
    simulated: bool = False

    @field_validator("timezone")
    @classmethod
    def _is_known(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError(f'"{name}" is not a time zone. Use a name such as "Asia/Kolkata"') from None
        return name

    def today(self) -> date:
        return datetime.now(ZoneInfo(self.timezone) if self.timezone else None).date()


class City(Section):
    """`aliases` are other names of the city; `zone_aliases` maps a spelling to the zone that it means."""

    name: Name
    aliases: tuple[Name, ...] = ()
    zones: tuple[Name, ...] = ()
    zone_aliases: dict[Name, Name] = {}
    boundaries: str | None = None
    zone_property: str | None = None
    pool_zones: bool = False


class Layout(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    files: Name
    columns: dict[str, str] = {}
    constants: dict[str, str] = {}
    values: dict[str, dict[str, str]] = {}
    sheets: tuple[str, ...] = ()
    date_order: DateOrder | None = None
    excel_dates: Literal["as_stored", "swapped"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str) -> str:
        try:
            "".encode(codecs.lookup(name).name)
        except LookupError:
            raise ValueError(f'"{name}" is not an encoding. Use a name such as "cp1251"') from None
        return name

    def constants_for(self, file: str, sheet: str | None = None) -> dict[str, str]:
        path = PurePosixPath(file)
        names = {"{sheet}": sheet, "{file}": path.stem, "{folder}": path.parent.name}
        return {name: names.get(value) or value for name, value in self.constants.items()}

    def matches(self, file: str) -> bool:
        """`file` is relative to the inbox. A pattern with no folder in it matches the file's name."""
        subject = file if "/" in self.files else file.rpartition("/")[2]
        pattern = self.files.casefold().removeprefix("inbox/")
        return subject.casefold() == pattern or fnmatchcase(subject.casefold(), pattern.replace("**/", "*"))
