"""Settings that make the reports a programme's own."""

from typing import Annotated

from pydantic import StringConstraints

from earnotch.settings.section import Language, Section

Colour = Annotated[str, StringConstraints(pattern=r"^#[0-9a-fA-F]{6}$")]


class Report(Section):
    logo: str | None = None
    colour: Colour = "#12436d"
    accent: Colour = "#c85200"
    note: str | None = None
    languages: tuple[Language, ...] = ()
    locale: str | None = None
