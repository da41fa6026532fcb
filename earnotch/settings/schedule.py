"""Settings that decide when the monthly run falls due."""

from datetime import datetime
from typing import Self

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator, model_validator

from earnotch.settings.section import Name, Section


class Schedule(Section):
    """In the programme's time zone. The default leaves staff four days to upload the month's last records."""

    day: int = Field(5, ge=1, le=28, strict=True)
    hour: int = Field(6, ge=0, le=23, strict=True)
    cron: Name | None = None

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        try:
            is_valid = len(cron.split()) == 5 and next(CronSim(cron, datetime.now()), None)
        except CronSimError:
            is_valid = False
        if not is_valid:
            raise ValueError(f'"{cron}" is not a cron schedule of five fields, such as "0 6 5 * *"')
        return cron

    @model_validator(mode="after")
    def _is_said_once(self) -> Self:
        if self.cron and self.model_fields_set & {"day", "hour"}:
            raise ValueError("give either cron, or day and hour")
        return self

    @property
    def as_cron(self) -> str:
        return self.cron or f"0 {self.hour} {self.day} * *"
