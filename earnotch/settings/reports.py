"""Settings that make the reports a programme's own."""

from typing import Annotated

from pydantic import StringConstraints, field_validator

from earnotch.settings.section import Language, Section

OVERRIDES = "templates"
"""The workspace's folder of templates, which are used in place of those with the same name."""

Note = Annotated[str, StringConstraints(strip_whitespace=True, max_length=1500)]


class Report(Section):
    """`locale` sets how English reports write dates and numbers; `notes` holds the note in other languages."""

    logo: str | None = None
    colour: str = "#12436d"
    accent: str = "#b84a00"
    note: Note | None = None
    notes: dict[Language, Note] = {}
    languages: tuple[Language, ...] = ()
    locale: str | None = None

    def note_in(self, language: str) -> str | None:
        return next((note for code, note in self.notes.items() if code == language), self.note)

    @field_validator("colour", "accent")
    @classmethod
    def _is_hexadecimal(cls, colour: str) -> str:
        if len(colour) != 7 or colour[0] != "#" or colour[1:].strip("0123456789abcdefABCDEF"):
            raise ValueError(f'"{colour}" is not a colour. Write it as "#12436d"')
        return colour

    @field_validator("locale")
    @classmethod
    def _is_english(cls, locale: str) -> str:
        from babel.localedata import exists

        if not (locale.startswith("en_") and exists(locale)):
            raise ValueError(f'"{locale}" is not a form of English. Use a name such as "en_IN", "en_GB" or "en_US"')
        return locale
