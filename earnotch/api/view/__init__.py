"""A workspace as one account of the web page may see and change it. `Programme.view` gives one for each request."""

from collections.abc import Iterable, Mapping

from earnotch.api.outputs import edition, estimated_cities, latest_month, run_months
from earnotch.api.view.dashboard import Dashboard
from earnotch.api.view.downloads import Downloads
from earnotch.api.view.inspection import Inspection, inspect, inspect_stored
from earnotch.api.view.outbox import Outbox
from earnotch.api.view.pending import PendingFiles
from earnotch.api.view.permissions import Permissions
from earnotch.api.view.problems import Problems
from earnotch.api.view.records import Records
from earnotch.api.view.tallies import hand_in_tally
from earnotch.api.view.zones import Zones
from earnotch.settings.workspace import Workspace


class View:
    """Every part of it asks `permissions`, so no caller can reach a city that the account does not cover."""

    def __init__(self, workspace: Workspace, cities: Iterable[str] | None) -> None:
        self._workspace, self.settings = workspace, workspace.settings
        self.permissions = Permissions(workspace, None if cities is None else tuple(cities))
        self.downloads = Downloads(self.permissions)
        self.records = Records(self.permissions)
        self.zones = Zones(self.permissions)
        self.problems = Problems(self.permissions)
        self.outbox = Outbox(self.permissions)

    @property
    def edition(self) -> int:
        return edition(self._workspace)

    @property
    def run_months(self) -> list[int]:
        return run_months(self._workspace)

    def month(self, label: str | None) -> int:
        """By default the latest that has been run."""
        latest = latest_month(self._workspace)
        return self._workspace.month(label) if label or latest is None else latest

    def city_with_figures(self) -> str:
        """The first city that the latest run estimated; failing that, the first."""
        cities = self.permissions.known_cities
        estimated = estimated_cities(self._workspace, latest_month(self._workspace))
        return next((city for city in cities if city in estimated), cities[0])

    def dashboard(self, city: str, month: str | None) -> Dashboard:
        return Dashboard(self.permissions, city, self.month(month))

    def pending(self, owner: str) -> PendingFiles:
        return PendingFiles(self._workspace, owner)

    def inspect(self, kind: str, name: str, content: bytes, city: str) -> Inspection:
        """`city` is that of the records that name none."""
        return inspect(self.permissions, kind, name, content, city)

    def inspect_upload(self, number: int) -> Inspection:
        return inspect_stored(self.permissions, self.records.upload(number))

    def hand_in_tally(
        self, kind: str, sending: str, about: Mapping[str, str], dogs: Mapping[str, int]
    ) -> tuple[str, bool]:
        return hand_in_tally(self.permissions, kind, sending, about, dogs)
