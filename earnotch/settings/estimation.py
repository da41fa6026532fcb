"""Settings that decide how the population is estimated."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, field_validator, model_validator

from earnotch.messages import Message
from earnotch.settings.section import Month, Name, Section

LOWEST_SURVIVAL = 0.05

AnnualSurvival = Annotated[float, Field(ge=LOWEST_SURVIVAL, le=1, strict=True)]


class Period(Section):
    first: Month
    """The first month, such as `"2024-01"`."""
    last: Month
    """The last month."""

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.last < self.first:
            raise ValueError(Message("settings.last_before_first"))
        return self


class Silence(Period):
    """Why the register holds nothing, or too little, for some months. Without one, `joint` judges from the counts."""

    cause: Literal["pause", "lost"]
    """`"pause"` if no dog was notched, or `"lost"` if dogs were notched and their records are gone."""
    city: Name | None = None
    """Every city, if left out."""
    zone: Name | None = None
    """Every zone, if left out."""

    @property
    def zones(self) -> tuple[str, ...]:
        return (self.zone,) if self.zone else ()


class Event(Period):
    """Something of unknown size that changed the dogs, or the counts of them. `joint` measures it from the records."""

    cause: Literal["removal", "epidemic", "observer"]
    """`"removal"` if dogs were taken away, `"epidemic"` if many died, or `"observer"` if other people began to count.
    Where the number of dogs removed is known, put it in `inbox/removals/`."""
    city: Name | None = None
    """Every city, if left out."""
    zones: tuple[Name, ...] = ()
    """Every zone, if left out."""


class Estimation(Section):
    """How the number of dogs is worked out. See [the methods](methods.md)."""

    survival: AnnualSurvival = 0.70
    """The share of marked dogs that live through a year, from 0.05 to 1. `joint` starts from it and learns from the
    records; the other methods take it as given."""
    survival_se: float = Field(0.04, ge=0, le=0.25, strict=True)
    """Its standard error; 0 fixes survival. It applies to the `[[survival]]` values too, and they are taken to err
    together. Unless you set it, `joint` uses a wider one, of about 0.09."""
    survival_from: Literal["setting", "recaptures", "marked_counts"] = "setting"
    """`"recaptures"` or `"marked_counts"` uses each city's own estimate and its error, in place of `survival` and of
    every `[[survival]]` rule. A city whose estimate is refused keeps the settings. `joint` reads both sources in any
    case, and with either value lets the records alone decide."""
    window_months: int = Field(3, ge=1, le=24, strict=True)
    """The months of sightings behind each indicator, and each estimate of `daily` and `hiby2011`, from 1 to 24. Under
    `joint`, a month with no count in its window has the status `between_counts`."""
    method: Literal["joint", "daily", "hiby2011"] = "joint"
    """`"joint"` fits a city's whole history at once. `"daily"` divides surviving marks by the marked share, one window
    at a time. `"hiby2011"` is the paper's arithmetic."""
    register_complete: StrictBool | tuple[Name, ...] | None = None
    """For `joint`: `true` if the register goes back to the first dog that anyone notched, `false` if dogs were notched
    before it, or a list of the cities for which it is true. Left out, the model allows for both, with wider limits."""
    silence: tuple[Silence, ...] = ()
    """Written as `[[estimate.silence]]` tables."""
    event: tuple[Event, ...] = ()
    """Written as `[[estimate.event]]` tables."""

    @field_validator("register_complete", mode="before")
    @classmethod
    def _is_an_answer(cls, value: object) -> object:
        is_list = isinstance(value, list | tuple) and all(isinstance(name, str) and name.strip() for name in value)
        if not (is_list or isinstance(value, bool | None)):
            raise ValueError(Message("settings.yes_no_or_cities"))
        return value


class SurvivalRule(Section):
    """Another survival for some of the dogs, which they keep for life. The rule with the most conditions wins, and then
    the first. `joint` moves them all together as it learns."""

    survival: AnnualSurvival
    """As under `[estimate]`."""
    city: Name | None = None
    """Every city, if left out."""
    sex: Literal["female", "male"] | None = None
    """`"female"` or `"male"`."""
    age: Literal["pup", "young", "adult"] | None = None
    """At release: `"pup"`, `"young"` or `"adult"`."""
