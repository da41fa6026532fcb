"""The latest run's problems, and what a manager can accept or declare to settle them."""

from dataclasses import dataclass
from typing import Any, get_args

import polars as pl

from earnotch.api.outputs import latest_month
from earnotch.api.view.permissions import Permissions
from earnotch.core.months import month_label, parse_month
from earnotch.messages import Message
from earnotch.messages.problems import FALLS, Severity, message_of, problem_table
from earnotch.messages.questions import ASKING
from earnotch.settings.checks import AcceptableCheck, Acceptance
from earnotch.settings.editing import add_table, remove_tables, set_keys
from earnotch.settings.estimation import Event, Silence

LIKENESSES = ("possible_duplicates", "same_source")
"""The checks whose `value` is an earlier file that this one resembles."""
_SILENCES = ("missing_month", "unrecorded_marks")
_MOST_QUOTED = 5


@dataclass(frozen=True)
class Finding:
    """One problem, or all those of one kind in one column of a file."""

    rows: list[dict[str, Any]]
    count: int

    @property
    def first(self) -> dict[str, Any]:
        return self.rows[0]

    @property
    def is_acceptable(self) -> bool:
        is_listed = self.first["check"] in get_args(AcceptableCheck)
        return self.first["severity"] == "blocking" and is_listed and not self.is_question

    @property
    def is_question(self) -> bool:
        row = self.first
        return bool(row["check"] in LIKENESSES and row["value"]) or message_of(row).has(ASKING)

    @property
    def is_silence(self) -> bool:
        return self.first["check"] in _SILENCES and self.first["month"] is not None

    @property
    def is_fall(self) -> bool:
        return self.first["check"] in FALLS

    @property
    def months_of_fall(self) -> tuple[str, str]:
        """A drop is dated from the last count before it, and its cause came after that count."""
        first, last = self.first["month"], self.first["last_month"]
        return min(month_label(parse_month(first) + (self.first["check"] == "unexplained_drop")), last), last


def findings(problems: pl.DataFrame) -> list[Finding]:
    """The gravest first."""
    is_alone = (pl.col("severity") == "blocking") | pl.col("file").is_null()
    ordered = problems.sort(pl.col("severity").cast(pl.Enum(get_args(Severity))), maintain_order=True)
    marked = ordered.with_columns(alone=pl.when(is_alone).then(pl.int_range(pl.len())))
    groups = marked.partition_by("severity", "check", "file", "column", "alone", maintain_order=True)
    return [Finding(rows.drop("alone").head(_MOST_QUOTED).to_dicts(), rows.height) for rows in groups]


@dataclass(frozen=True)
class Problems:
    permissions: Permissions

    def latest(self, city: str | None = None) -> pl.DataFrame:
        """Those that may concern the city."""
        month = latest_month(self.permissions.workspace)
        rows = problem_table() if month is None else self.permissions.problems(month)
        if city is None:
            return rows
        key = self.permissions.workspace.settings.city_key

        def may_concern(named: str | None, file: str | None) -> bool:
            cities = self.permissions.cities_concerned(named, file)
            return not cities or key(city) in map(key, cities)

        places = [place for place in rows.select("city", "file").unique().iter_rows() if may_concern(*place)]
        concerned = pl.DataFrame(places, schema={"city": pl.String, "file": pl.String}, orient="row")
        return rows.join(concerned, on=["city", "file"], how="semi", nulls_equal=True, maintain_order="left")

    def findings(self, city: str) -> list[Finding]:
        return findings(self.latest(city))

    def accept(self, finding: Finding, reason: str) -> None:
        given = {name: finding.first[name] for name in ("check", "city", "zone", "month", "file")}
        add_table(self.permissions.workspace, "checks.accept", given | {"reason": reason})

    def declare_silence(self, city: str, zone: str | None, first: str, last: str, cause: str) -> None:
        self.permissions.require([city])
        silence = {"city": city, "zone": zone, "first": first, "last": last, "cause": cause}
        add_table(self.permissions.workspace, "estimate.silence", silence)

    def declare_event(self, city: str, zone: str | None, first: str, last: str, cause: str) -> None:
        self.permissions.require([city])
        event = {"city": city, "zones": [zone] if zone else None, "first": first, "last": last, "cause": cause}
        add_table(self.permissions.workspace, "estimate.event", event)

    def is_register_complete(self, city: str) -> bool:
        settings = self.permissions.workspace.settings
        said = settings.estimate.register_complete
        return settings.city_key(city) in map(settings.city_key, said) if isinstance(said, tuple) else bool(said)

    def declare_register(self, city: str, is_complete: bool) -> None:
        self.permissions.require([city])
        workspace = self.permissions.workspace
        key = workspace.settings.city_key
        others = [name for name in Permissions(workspace).known_cities if key(name) != key(city)]
        complete = [name for name in others if self.is_register_complete(name)] + [city] * is_complete
        is_alone = self.permissions.covers_all and not others
        set_keys(workspace, "estimate", {"register_complete": is_complete if is_alone else complete})

    def acceptances(self) -> list[Acceptance]:
        covers, concerned = self.permissions.covers, self.permissions.cities_concerned
        return [
            one for one in self.permissions.workspace.settings.checks.accept if covers(concerned(one.city, one.file))
        ]

    def silences(self) -> list[Silence]:
        every = self.permissions.workspace.settings.estimate.silence
        return [one for one in every if self.permissions.covers([one.city] if one.city else None)]

    def events(self) -> list[Event]:
        every = self.permissions.workspace.settings.estimate.event
        return [one for one in every if self.permissions.covers([one.city] if one.city else None)]

    def declared(self) -> list[Acceptance | Silence | Event]:
        return [*self.acceptances(), *self.silences(), *self.events()]

    def take_back(self, entry: Acceptance | Silence | Event) -> Message:
        """Returns what it had said."""
        if isinstance(entry, Acceptance):
            array, about = "checks.accept", [entry.file, entry.city, entry.zone, entry.month, entry.reason]
            said = Message("web.acceptance", check=entry.check, about=filter(None, about))
        else:
            name = "silence" if isinstance(entry, Silence) else "event"
            array, about = f"estimate.{name}", [entry.city, *entry.zones, f"{entry.first} – {entry.last}"]
            said = Message(f"web.{name}_{entry.cause}", about=filter(None, about))
        remove_tables(self.permissions.workspace, array, lambda table: type(entry).model_validate(table) == entry)
        return said
