"""Settings for the plausibility checks."""

from typing import Literal

from pydantic import Field

from earnotch.settings.section import Name, Section

AcceptableCheck = Literal[
    "missing_month",
    "releases_jump",
    "too_many_marked",
    "reused_tags",
    "total_overlaps_days",
    "possible_duplicates",
    "much_replaced",
    "sheet_not_read",
    "mostly_set_aside",
]


class Acceptance(Section):
    """A finding that staff have looked into. It is still reported, but no longer holds back mail."""

    check: AcceptableCheck
    city: Name | None = None
    zone: Name | None = None
    month: str | None = Field(None, pattern=r"^[0-9]{4}-(0[1-9]|1[0-2])$")
    file: Name | None = None
    reason: Name | None = None


class Checks(Section):
    accept: tuple[Acceptance, ...] = ()
