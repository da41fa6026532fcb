"""Settings that make the reports a programme's own."""

from typing import Annotated

from pydantic import StringConstraints, field_validator

from earnotch.messages import Message
from earnotch.settings.section import Language, Section

OVERRIDES = "templates"
"""The workspace's folder of templates, which are used in place of those with the same name."""

Note = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1500)]


class Report(Section):
    """How the [reports](reports.md#making-them-yours) look."""

    logo: str | None = None
    """A PNG, JPEG, GIF or SVG file in the workspace."""
    colour: str = "#12436d"
    """Of headings, lines and maps. Choose a dark one."""
    accent: str = "#b84a00"
    """Of targets and cautions."""
    note: Note | None = None
    """A covering note of up to 1,500 characters."""
    notes: dict[Language, Note] = {}
    """The note in other languages, such as `notes.hi`."""
    languages: tuple[Language, ...] = ()
    """Further languages to write, such as `["hi", "ru"]`."""
    locale: str | None = None
    """How English reports write dates and numbers: `"en_IN"`, `"en_GB"`, `"en_US"` and so on. Unset, it is Indian
    where the time zone is India's, and otherwise British."""

    def note_in(self, language: str) -> str | None:
        return next((note for code, note in self.notes.items() if code == language), self.note)

    @field_validator("colour", "accent")
    @classmethod
    def _is_hexadecimal(cls, colour: str) -> str:
        if len(colour) != 7 or colour[0] != "#" or colour[1:].strip("0123456789abcdefABCDEF"):
            raise ValueError(Message("settings.not_a_colour", colour=colour))
        return colour

    @field_validator("locale")
    @classmethod
    def _is_english(cls, locale: str) -> str:
        from babel.localedata import exists

        if not (locale.startswith("en_") and exists(locale)):
            raise ValueError(Message("settings.not_english", locale=locale))
        return locale
