"""Settings for the projection and the plan."""

from typing import Literal

from pydantic import Field

from earnotch.settings.section import Month, Name, Section


class Plan(Section):
    """The target, and what the work costs. See [planning](planning.md)."""

    target_share: float = Field(0.70, gt=0, lt=1, strict=True)
    """The share of adults to be marked."""
    target_month: Month | None = None
    """When to reach it, such as `"2029-03"`. Left out, or once it has passed, it is 24 months ahead and moves on every
    month."""
    unit_cost: float | None = Field(None, ge=0, strict=True)
    """The cost of one operation."""
    currency: Name | None = None
    """The label for costs."""
    operations_per_month: float | None = Field(None, ge=0, strict=True)
    """Sterilisations a month in each city, for the `chosen` scenario."""
    female_share: float | None = Field(None, ge=0, le=1, strict=True)
    """The share of operations to be done on females. Left out, it is that of the register's last two years."""
    uncatchable_share: float = Field(0.10, ge=0, le=0.5, strict=True)
    """The share of adults that the teams cannot catch. No plan marks more than the rest."""
    model: Literal["continuous", "annual"] | None = None
    """Runs the scenarios on Totton's model in place of the plan's, solved exactly (`"continuous"`) or a year at a time
    (`"annual"`)."""
