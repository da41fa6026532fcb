"""Settings for the survey methods that need no ear notches."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from earnotch.core.names import name_key, zone_key
from earnotch.core.published_detection import PUBLISHED_DETECTION
from earnotch.messages import Message
from earnotch.settings.section import Name, Section

Size = Annotated[float, Field(gt=0, lt=1e10)]
OWN_STUDY = "captures"


class DetectionSource(Section):
    detection: float | Name | None = None
    """The chance that a street count sees a dog: a share, a published setting such as "nepal-urban", or "captures"
    for the studies in the inbox. Unset, it is 0.4. A city has only one."""
    detection_se: float | None = Field(None, ge=0, lt=1)
    """Its standard error. Unset, it is the spread of the published figures."""

    @field_validator("detection")
    @classmethod
    def _is_known(cls, source: float | str) -> float | str:
        if isinstance(source, str) and source not in (OWN_STUDY, *PUBLISHED_DETECTION):
            raise ValueError(Message("settings.unknown_detection", own=OWN_STUDY, published=PUBLISHED_DETECTION))
        if isinstance(source, float) and not 0 < source <= 1:
            raise ValueError(Message("settings.detection_out_of_range"))
        return source


class Area(DetectionSource):
    """What is known of a zone or stratum, or with no `name` of the whole city."""

    city: Name | None = None
    """Its city, where that is not the programme's own."""
    name: Name | None = None
    """A zone or stratum, as the records name it. Leave it out for the whole city."""
    km2: Size | None = None
    """Its area, for dogs per km²."""
    street_km: Size | None = None
    """The length of all its streets, for street counts."""
    blocks: int | None = Field(None, gt=0, lt=10**9)
    """All its blocks, counted or not."""
    households: Size | None = None
    """All its households, for household surveys."""
    people: Size | None = None
    """Its human population, for household surveys and `people_per_dog`."""
    people_per_dog: Size | None = None
    """People for each roaming dog, for a first guess. It needs `people`."""
    people_per_dog_range: tuple[Size, Size] | None = None
    """The lowest and highest likely ratio, which give that guess's limits."""
    confined: float | None = Field(None, ge=0, lt=1)
    """The share of all dogs that never roam."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.people_per_dog and not self.people:
            raise ValueError(Message("settings.ratio_needs_people"))
        span = self.people_per_dog_range
        if span and not span[0] <= (self.people_per_dog or 0) <= span[1]:
            raise ValueError(Message("settings.ratio_outside_range"))
        if self.name and (self.detection or self.detection_se):
            raise ValueError(Message("settings.detection_in_named_area"))
        return self


class Surveys(DetectionSource):
    target_coverage: float = Field(0.7, gt=0, le=1)
    """The share of roaming dogs that a vaccination campaign should reach."""
    critical_coverage: float = Field(0.4, gt=0, lt=1)
    """The next campaign is due when coverage falls to this, or after a year if that is sooner."""
    turnover: float | None = Field(None, ge=0, lt=1)
    """The share of the dogs that are new each year. Unset, it is a household survey's, or else 1 - `survival`."""
    guide_variance: bool = False
    """Divide the variance of block counts by n, as WSPA's guide does, and not by n - 1."""
    area: tuple[Area, ...] = ()

    @field_validator("area")
    @classmethod
    def _are_distinct(cls, areas: tuple[Area, ...]) -> tuple[Area, ...]:
        keys = [(name_key(area.city or ""), zone_key(area.name or "")) for area in areas]
        for number, area in enumerate(areas):
            if keys[number] in keys[:number]:
                raise ValueError(
                    Message("settings.area_twice", name=area.name) if area.name else Message("settings.city_twice")
                )
        return areas
