"""Settings for the projection and the plan."""

from pydantic import Field

from earnotch.settings.section import Section


class Plan(Section):
    target_share: float = Field(0.70, gt=0, lt=1, strict=True)
