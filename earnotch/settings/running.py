"""Settings that decide when a run falls due, and where its work is done."""

from datetime import datetime
from functools import cache
from importlib import util
from itertools import islice
from pathlib import Path
from typing import Any, Self

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator, model_validator

from earnotch.messages import Message
from earnotch.settings.mail import WebAddress
from earnotch.settings.section import Name, Section

_COMPARED_RUNS = 60


@cache
def _prefects_parser() -> Any:
    """Loaded by its path, as importing Prefect takes a second and starts its telemetry unless that is off already."""
    package = util.find_spec("prefect")
    path = Path(package.origin if package and package.origin else "").parent / "_vendor/croniter/croniter.py"
    spec = util.spec_from_file_location("prefects_croniter", path)
    if not (spec and spec.loader and path.exists()):
        return None
    spec.loader.exec_module(module := util.module_from_spec(spec))
    return module.croniter


@cache
def _is_read_alike(cron: str) -> bool:
    """Prefect starts the runs, and the timetable that catches up on missed ones must expect the same."""
    start, parser = datetime(2026, 1, 1, 0, 0, 30), _prefects_parser()
    try:
        ours = list(islice(CronSim(cron, start), _COMPARED_RUNS))
        theirs = parser(cron, start) if parser else None
        return bool(ours) and (not theirs or ours == [theirs.get_next(datetime) for _ in ours])
    except (CronSimError, ValueError):
        return False


class Schedule(Section):
    """When an unattended workspace reports on the month before, in the programme's time zone."""

    day: int = Field(5, ge=1, le=28, strict=True)
    """1 to 28. The default leaves staff four days to upload the month's last records."""
    hour: int = Field(6, ge=0, le=23, strict=True)
    """0 to 23."""
    cron: Name | None = None
    """Five fields, such as `"0 6 5 * *"`, in place of `day` and `hour`."""
    heartbeat_url: WebAddress | None = None
    """An address that `serve` calls every ten minutes, so that a monitoring service can tell you when it stops."""

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        if len(cron.split()) != 5 or not _is_read_alike(cron):
            raise ValueError(Message("settings.invalid_cron", cron=cron))
        return cron

    @model_validator(mode="after")
    def _is_said_once(self) -> Self:
        if self.cron and self.model_fields_set & {"day", "hour"}:
            raise ValueError(Message("settings.cron_and_day"))
        return self

    @property
    def as_cron(self) -> str:
        return self.cron or f"0 {self.hour} {self.day} * *"


class Workers(Section):
    """Where files are read, cities are estimated and reports are rendered."""

    processes: int | None = Field(None, ge=1, le=256, strict=True)
    """Local worker processes: by default one a core, up to 8, if the work repays them. With `dask`, the jobs to hand
    out ahead."""
    dask: Name | None = None
    """The address of a Dask scheduler. It needs the `dask` extra."""
