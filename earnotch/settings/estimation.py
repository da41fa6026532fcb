"""Settings that decide how the population is estimated."""

from typing import Annotated, Literal

from pydantic import Field

from earnotch.settings.section import Name, Section

LOWEST_SURVIVAL = 0.05

AnnualSurvival = Annotated[float, Field(ge=LOWEST_SURVIVAL, le=1, strict=True)]


class Estimation(Section):
    survival: AnnualSurvival = 0.70
    survival_se: float = Field(0.04, ge=0, le=0.25, strict=True)
    survival_from: Literal["setting", "recaptures", "marked_counts"] = "setting"
    window_months: int = Field(3, ge=1, le=24, strict=True)
    method: Literal["daily", "hiby2011"] = "daily"


class SurvivalRule(Section):
    """Annual survival of the dogs that match every condition given. `age` is the age at release."""

    survival: AnnualSurvival
    city: Name | None = None
    sex: Literal["female", "male"] | None = None
    age: Literal["pup", "young", "adult"] | None = None
