"""How a programme presents itself. People must be able to sign in, and be told, when its settings cannot be read."""

from datetime import datetime
from pathlib import Path

from earnotch.messages.errors import EarnotchError
from earnotch.messages.language import Language
from earnotch.settings import Settings
from earnotch.settings.clock import time_zone
from earnotch.settings.workspace import Workspace


class Profile:
    def __init__(self, root: Path) -> None:
        try:
            self._settings, self.is_set_up = Workspace.open(root).settings, True
        except EarnotchError:
            blank = {"programme": {"name": "earnotch", "city": "?"}}
            self._settings, self.is_set_up = Settings.model_validate(blank), False
        programme, report = self._settings.programme, self._settings.report
        self.name, self.is_simulated, self.own_language = programme.name, programme.simulated, programme.language
        self.colour, self.accent = report.colour, report.accent

    def language(self, code: str) -> Language:
        return self._settings.language(code, "page")

    def local_time(self, moment: datetime) -> datetime:
        return moment.astimezone(time_zone(self._settings))
