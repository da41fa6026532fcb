"""What the joint model is given. Days count from the first day of the first month, and zones from 0."""

from dataclasses import dataclass

import numpy as np

from earnotch.estimators.arrays import Flags, Floats, Ints

ANYWHERE = -1
"""In place of a zone, for a route whose numbers are taken to follow the whole city's."""


@dataclass(frozen=True)
class Releases:
    """New marks that share an age at release and a survival."""

    daily: Floats
    """Zones by days."""
    age: str = "adult"
    """Or `pup` or `young`."""
    survival: float | None = None
    """Where it is believed to differ from that of the other dogs."""
    is_survival_for_age: bool = False
    """`survival` was given for dogs of this age, so it holds their extra deaths already."""


@dataclass(frozen=True)
class StreetCounts:
    """An entry for each team's or route's day."""

    zone: Ints
    day: Ints
    seen: Floats
    """Adults whose ears were seen."""
    marked: Floats
    is_survey: Flags
    route: Ints
    """Numbered across the zones; -1 where none is named."""
    adults: Floats
    """With those whose ears were not seen."""
    walks: Floats
    """How many times the route's usual length was walked that day."""
    observer: Ints
    """-1 where none is named."""

    def take(self, rows: Ints | Flags) -> "StreetCounts":
        return StreetCounts(*(values[rows] for values in vars(self).values()))


@dataclass(frozen=True)
class Declared:
    """A period in which the register is known to be empty because work stopped, or to lack records."""

    zones: Flags
    start: int
    stop: int
    is_lost: bool


@dataclass(frozen=True)
class Event:
    """Something of unknown size that happened between two days: a `removal`, an `epidemic`, or a new `observer`."""

    zones: Flags
    start: int
    stop: int
    cause: str


@dataclass(frozen=True)
class Removals:
    """Dogs taken off the streets for good, by zones and months. One more row, the last, has those with no zone."""

    dogs: Floats
    examined: Floats
    """Those of them of whom it is known whether they had a mark."""
    marked: Floats


@dataclass(frozen=True)
class Routes:
    """By their numbers. NaN where it is not known."""

    km: Floats
    worked: Floats
    """1 if the programme works along it, and 0 if not."""


@dataclass(frozen=True)
class OtherSurvey:
    """A figure for the sum of some zones, from records that the model does not otherwise use."""

    zones: Flags
    month: int
    log_dogs: float
    variance: float
    method: str
    """Surveys of one method share its bias."""
    counts: str
    """What it counts, which names the prior of that bias."""


@dataclass(frozen=True)
class PriorKnowledge:
    survival: float = 0.70
    survival_se: float | None = None
    """None gives the spread between the places where survival has been measured."""
    register_complete: bool | None = None
    declared: tuple[Declared, ...] = ()
    events: tuple[Event, ...] = ()


@dataclass(frozen=True)
class Records:
    month_starts: Ints
    """The first day of each month, and of the one after the last."""
    releases: tuple[Releases, ...]
    counts: StreetCounts
    death_rates: tuple[tuple[float, float], ...] = ()
    """Separate measurements of -log S, as from recaptures, each with its standard error."""
    removals: Removals | None = None
    routes: Routes | None = None
    sizes: Floats | None = None
    """Each zone's length of streets, people or area: the same measure for all, and NaN where it is not known."""
    surveys: tuple[OtherSurvey, ...] = ()

    @property
    def daily(self) -> Floats:
        return sum((part.daily for part in self.releases), np.zeros(1))

    def month_of(self, day: Ints) -> Ints:
        return np.searchsorted(self.month_starts, day, side="right") - 1
