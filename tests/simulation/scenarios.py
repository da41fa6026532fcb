"""The kinds of simulated programme. A pair of numbers is a range, from which each city draws its own value."""

from dataclasses import dataclass, fields, replace

import numpy as np

from earnotch.core.months import parse_month

MONTH = "2024-11"


@dataclass(frozen=True)
class Scenario:
    """Rates are per year. A `range` of months counts back from the last, which is -1."""

    last_month: int = parse_month(MONTH)
    months: int = 60
    """Of notching."""
    zones: int = 6
    dogs_per_zone: float = (350, 1400)

    survival: float = (0.63, 0.77)
    """Of adults of all ages together. The young and the old die faster than the rest."""
    growth: float = (-0.04, 0.10)
    """Of the number of dogs that the streets can feed."""
    compensation: float = (1.5, 4.5)
    """With a tenth fewer dogs, this many tenths more pups are reared."""
    arrivals: float = (0.1, 0.5)
    """The share of new adults that came from outside or were abandoned, before any work."""
    uncatchable: float = (0.0, 0.12)
    movement: float = 0.0
    """The share of dogs that change zone."""
    is_unchanged: bool = False
    """Newcomers make good every death, so the number of adults stays the same."""

    rhythm: str = ("zone_drives", "city_drives")
    """Or `steady`. Zones take turns at `zone_drives`; in `city_drives` all are worked at once. In
    `ward_by_ward` each is worked hard for four months, and then left for the next."""
    unworked_streets: bool = False
    """Every other patch gets a fifth of the catching, and the surveys say which routes are worked."""
    catch_rate: float = (0.25, 0.7)
    """Operations per unmarked adult."""
    pups: float = 0.0
    """Roughly the share of releases that are pups."""
    female_share: float = 0.5
    """Of the teams' effort."""
    recapture_rate: float = 0.0
    """Above zero, the register has a row and a tag for each dog, and marked dogs are caught again."""
    pause: range = range(0)

    has_teams: bool = True
    teams_odds: float = 1.0
    routes: int = 2
    """In each zone."""
    survey_months: frozenset = frozenset({5, 11})
    new_observers: float = 1.0
    """How many more dogs they see, from a round in the last three years."""
    names_observers: bool = False
    keeps_observer: bool = False
    """Otherwise a second name takes over in that round, whether or not they see more."""
    counted: frozenset | None = None
    """The only months with counts."""

    recorded_months: int | None = None
    """Nothing earlier was kept."""
    lost: range = range(0)
    """Months that are missing from the register."""
    lost_zones: float = 1.0
    has_sexes: bool = True
    teams_follow_unmarked: bool = False
    """They count where the unmarked dogs are, and not in any patch."""
    has_lengths: bool = False
    """A route's dogs go with its length and its zone's dogs per km, as on real streets."""
    gives_street_km: bool = False

    shyness: float = 0.0
    """The power of a dog's boldness, by which it is caught, with which it is seen too."""
    missed: float = 0.0
    """The share of notches that observers do not see."""
    misread: float = 0.0
    """The share of whole ears that they take for notched."""
    unlisted: float = 0.0
    """The share of releases that are in no register."""

    removed: float = 0.0
    """The share of the dogs that is taken away, nine months before the end."""
    records_removals: bool = False
    epidemic: range = range(0)
    """Months in which adults survive at 0.45 a year."""
    has_study: bool = False
    """Two zones' dogs are photographed on five days of the last month."""
    is_mixture: bool = False
    """Each fault is added with a chance of one in four."""

    def drawn(self, random):
        """One city's values."""
        chosen = _mixed(self, random) if self.is_mixture else self
        values = {field.name: getattr(chosen, field.name) for field in fields(chosen)}
        return replace(chosen, **{name: _draw(v, random) for name, v in values.items() if isinstance(v, tuple)})


def _draw(choices, random):
    return random.uniform(*choices) if isinstance(choices[0], int | float) else choices[random.integers(len(choices))]


def _mixed(scenario, random):
    for fault in _FAULTS:
        if random.random() < 0.25:
            scenario = replace(scenario, **fault)
    return scenario


_ANY_SURVIVAL = {"survival": (0.52, 0.86)}
_A_YEAR = tuple(range(first, first + 12) for first in range(-40, -17))
_TWO_AUTUMNS = {"routes": 0, "rhythm": "steady", "counted": frozenset({-15, -14, -13, -3, -2, -1})}
_FAULTS = (
    {"rhythm": "steady"},
    {"routes": 0},
    {"months": 84, "recorded_months": 48},
    {"lost": _A_YEAR, "lost_zones": (0.3, 1.3)},
    {"pups": (0.1, 0.35)},
    {"teams_odds": (0.55, 1.4)},
    {"movement": (0.05, 0.25)},
    {"new_observers": (0.8, 1.25)},
    {"female_share": (0.5, 0.8)},
    {"has_sexes": False},
)

SCENARIOS = {
    "sound": Scenario(),
    "any_survival": Scenario(**_ANY_SURVIVAL),
    "steady_work": Scenario(**_ANY_SURVIVAL, rhythm="steady"),
    "teams_only": Scenario(**_ANY_SURVIVAL, routes=0),
    "late_register": Scenario(months=84, recorded_months=24),
    "lost_year": Scenario(lost=_A_YEAR),
    "lost_in_half": Scenario(lost=_A_YEAR, lost_zones=0.5),
    "register_ends": Scenario(lost=range(-12, 0)),
    "real_pause": Scenario(pause=_A_YEAR),
    "pups": Scenario(pups=1 / 3),
    "teams_biased": Scenario(teams_odds=0.55),
    "movement": Scenario(movement=0.25),
    "new_observers": Scenario(new_observers=1.3),
    "small_wards": Scenario(**_ANY_SURVIVAL, zones=30, dogs_per_zone=(100, 250), movement=0.25, routes=1),
    "thin": Scenario(**_TWO_AUTUMNS),
    "thin_lost_year": Scenario(**_TWO_AUTUMNS, lost=_A_YEAR),
    "one_round": Scenario(has_teams=False, counted=frozenset({-1})),
    "first_year": Scenario(months=12),
    "routes_only": Scenario(has_teams=False),
    "named_observers": Scenario(new_observers=1.3, names_observers=True),
    "tagged": Scenario(**_ANY_SURVIVAL, recapture_rate=0.04),
    "unchanged": Scenario(is_unchanged=True),
    "unchanged_mixture": Scenario(**_ANY_SURVIVAL, is_unchanged=True, is_mixture=True),
    "mixture": Scenario(**_ANY_SURVIVAL, is_mixture=True),
    "falling": Scenario(growth=(-0.10, -0.03), compensation=(1.0, 2.5), arrivals=(0.05, 0.3)),
    "growing": Scenario(growth=(0.10, 0.16), compensation=(3.0, 5.0), arrivals=(0.3, 0.6)),
}

_STREETS = {"teams_follow_unmarked": True, "has_lengths": True}
ORDINARY_ERROR = _STREETS | {"shyness": (0, 0.6), "missed": (0, 0.12), "misread": (0, 0.02), "unlisted": (0, 0.1)}
_WARD_BY_WARD = {"rhythm": "ward_by_ward", "catch_rate": (0.3, 0.6)}
_ONE_OBSERVER = {"names_observers": True, "keeps_observer": True}
_STEADY_WARDS = {"months": 36, "dogs_per_zone": (300, 600), "is_unchanged": True, "rhythm": "steady", "routes": 0}
_WHOLE_TOWN = {
    "ordinary": {},
    "first_year_by_ward": _WARD_BY_WARD | {"months": 12},
    "first_year_with_streets": _WARD_BY_WARD | {"months": 12, "gives_street_km": True},
    "ward_by_ward": _WARD_BY_WARD,
    "removal_untold": {"removed": 0.25},
    "removal_recorded": {"removed": 0.25, "records_removals": True, **_ONE_OBSERVER},
    "epidemic": {"epidemic": range(-12, 0), **_ONE_OBSERVER},
    "epidemic_and_new_name": {"epidemic": range(-12, 0), "names_observers": True},
    "missed_with_study": {"missed": 0.15, "has_study": True},
    "charity_with_study": {"unlisted": 0.25, "has_study": True},
    "worked_routes": {"unworked_streets": True},
}
_COUNTS = {"": {}, "_late": {"counted": frozenset(range(-29, 0))}, "_routes": {"routes": 1}}
_SIZES = {10: ("", "_routes"), 60: ("_late",), 140: ("", "_routes"), 280: ("_late",), 500: ("", "_routes")}
_MANY_WARDS = {
    f"{zones}_wards{name}": _STEADY_WARDS | {"zones": zones} | _COUNTS[name]
    for zones, names in _SIZES.items()
    for name in names
}
STUDY = {
    "no_error": Scenario(**_STREETS),
    **{name: Scenario(**ORDINARY_ERROR | own) for name, own in (_WHOLE_TOWN | _MANY_WARDS).items()},
    **{name: replace(own, **ORDINARY_ERROR) for name, own in SCENARIOS.items() if name != "sound"},
}
"""The rows of the published study. All but the first have the errors of real streets."""


def months_in(months, scenario):
    """Whether each month of notching is among `months`."""
    return np.isin(np.arange(-scenario.months, 0), list(months))
