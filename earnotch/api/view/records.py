"""Which of a city's months and zones have records, and the uploads that brought them."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from earnotch.api.outputs import usual_month
from earnotch.api.uploads import retract
from earnotch.api.view.permissions import OtherCityError, Permissions
from earnotch.core.months import month_of
from earnotch.core.names import natural_order
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.reports.exports.reading import open_results
from earnotch.uploads.inbox import waiting_files
from earnotch.uploads.journal import Journal, Upload
from earnotch.values.places import Gazetteer

_RECORDS = """
    select 'released', zone, date_trunc('month', date)::date, sum(count) from records_releases
    where city = $city group by all
    union all
    select 'seen', zone, date_trunc('month', date)::date, sum(marked + unmarked)
    from (from records_counters union all by name from records_surveys)
    where city = $city group by all
"""


@dataclass(frozen=True)
class Coverage:
    """The counters hold dogs by (zone, month), where the zone None is the whole city. A month with no record is out."""

    zones: list[str]
    released: Counter[tuple[str | None, int]]
    seen: Counter[tuple[str | None, int]]

    @property
    def first_month(self) -> int | None:
        return min((month for _, month in (*self.released, *self.seen)), default=None)

    @property
    def last_month(self) -> int | None:
        return max((month for _, month in (*self.released, *self.seen)), default=None)


@dataclass(frozen=True)
class Records:
    permissions: Permissions

    @property
    def last_month_due(self) -> int:
        return usual_month(self.permissions.workspace)

    def coverage(self, city: str) -> Coverage:
        self.permissions.require([city])
        workspace = self.permissions.workspace
        dogs: dict[str, Counter[tuple[str | None, int]]] = {"released": Counter(), "seen": Counter()}
        zones = set(Gazetteer(workspace.settings, workspace).zones(city))
        with open_results(workspace) as results:
            for source, zone, day, count in results.execute(_RECORDS, {"city": city}).fetchall() if results else ():
                for place in {zone, None}:
                    dogs[source][place, month_of(day)] += round(count or 0)
                zones |= {zone} - {None}
        return Coverage(sorted(zones, key=natural_order), **dogs)

    def teams_and_routes(self, city: str) -> tuple[list[str], list[str]]:
        self.permissions.require([city])
        with open_results(self.permissions.workspace) as results:

            def names(column: str, kind: str) -> list[str]:
                sql = f"select distinct {column} from records_{kind} where city = ? and {column} is not null"
                rows = results.execute(sql, [city]).fetchall() if results else []
                return sorted((name for (name,) in rows), key=natural_order)

            return names("team", "counters"), names("route", "surveys")

    def uploads(self) -> list[dict[str, Any]]:
        """Oldest first, as `Programme.status` lists them."""
        return [upload for upload in self.permissions.every_upload if self.permissions.covers_file(upload["file"])]

    def waiting(self) -> list[str]:
        return [file for file in waiting_files(self.permissions.workspace) if self.permissions.covers_file(file)]

    def upload(self, number: int) -> Upload:
        upload = next((one for one in Journal(self.permissions.workspace).uploads if one.upload_id == number), None)
        if upload is None:
            raise UsageError(Message("web.no_upload", number=number))
        if not self.permissions.covers_file(upload.file):
            raise OtherCityError
        return upload

    def retract(self, number: int, undo: bool) -> Upload:
        return retract(self.permissions.workspace, str(self.upload(number).upload_id), undo)
