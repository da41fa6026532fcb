"""Settings that decide where files are read and reports are rendered."""

from pydantic import Field

from earnotch.settings.section import Name, Section


class Workers(Section):
    """`dask` is a scheduler's address. With neither set, local processes are used when the work repays them."""

    processes: int | None = Field(None, ge=1, le=256, strict=True)
    dask: Name | None = None
