"""All that the joint model believes before it reads a city's records. The manual's table is written from here.

Sizes are on the log scale, or the log-odds scale for shares, so 0.1 is about 10%. Where no source is named, the
figure is earnotch's own judgement, tried on simulated cities.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prior:
    """Normal. With a `weight`, `sd` is only its usual value, and is learned as if from that many earlier cases.

    With a `chance`, the effect is nothing at all the rest of the time.
    """

    symbol: str
    what: str
    why: str
    sd: float = 0
    mean: float = 0
    weight: float | None = None
    chance: float = 1


@dataclass(frozen=True)
class Priors:
    # The number of adults.
    level: Prior = Prior("a", "The city's level", "As good as flat", sd=10.0)
    drift: Prior = Prior("b", "Its trend, a year", "Few cities gain or lose a quarter of their dogs in a year", sd=0.12)
    bend: Prior = Prior("c", "The bend in that trend", "A programme takes some years to tell", sd=0.04)
    walk: Prior = Prior("w", "Its random walk, over a year", "Food and litters vary between years", 0.035, weight=4)
    breeding: Prior = Prior("h", "The yearly wave", "Pups grow up in one season, but slowly", sd=0.015, weight=1)
    zone_level: Prior = Prior(
        "a(z)", "A zone's level, where nothing foretells it", "Wards of one city differ severalfold", 0.7, weight=2
    )
    zone_level_by_routes: Prior = Prior(
        "a(z)", "The same, given dogs per km or its size", "Each foretells a part of the difference", 0.35, weight=2
    )
    zone_level_by_streets: Prior = Prior(
        "a(z)", "The same, given both", "What is left is the routes' being untypical", sd=0.3, weight=2
    )
    unmarked_zones: Prior = Prior(
        "u", "All the zones with no marks, against the rest", "Programmes choose where to start", sd=0.12
    )
    zone_drift: Prior = Prior("b(z)", "A zone's own trend", "Wards are built up or cleared", sd=0.035, weight=2)
    zone_walk: Prior = Prior("w(z)", "A zone's own walk", "As the city's", sd=0.035, weight=2)
    turnover: Prior = Prior(
        "τ", "Births and deaths a year, for each dog", "Twice the usual deaths. They move a small ward", mean=0.6
    )
    most_zones: Prior = Prior(
        "K",
        "The most zones that count as evidence of what they share",
        "Errors alike in all do not average out",
        mean=12,
    )
    most_seen: Prior = Prior(
        "K", "Or, if more, as many as saw these dogs", "Until then chance matters more", mean=20_000
    )

    # Losses.
    fall: Prior = Prior(
        "λ",
        "A loss of dogs and marks in a half-year that nobody told of",
        "Courts and councils order dogs off the streets",
        mean=0.27,
        sd=0.12,
        chance=0.025,
    )
    long_fall: Prior = Prior(
        "λ", "The same over a year", "Distemper or rabies can halve survival", mean=0.4, sd=0.15, chance=0.025
    )
    event: Prior = Prior("λ", "The loss in a declared removal or epidemic", "Of any size", mean=0.2, sd=0.2)
    recovery: Prior = Prior("ρ", "The rate at which dogs return, a year", "Room is filled from outside", mean=0.5)
    recovery_doubt: Prior = Prior("κ", "How far that may be out, as a share of the loss", "It is seldom measured", 0.4)

    # The marks.
    survival: Prior = Prior(
        "S",
        "Annual survival, about `survival`, unless `survival_se` is set",
        "It spans 0.49 to 0.85. Jaipur had 0.70 (Reece et al. 2008), Dar es Salaam 0.63 and Colombo 0.865 (both "
        "cited by Hiby et al. 2011), and Lviv 0.51 (our figure from the data of Smith et al. 2022)",
        sd=0.45,
    )
    pups: Prior = Prior("g", "Released pups that join the adults", "Pups die faster", mean=0.75, sd=0.15)
    young: Prior = Prior("g", "The same for young dogs", "So do they, a little", mean=0.95, sd=0.05)
    moving: Prior = Prior("m", "Marks that leave their zone, a year", "Most dogs keep to a street", mean=0.05, sd=0.15)
    earlier_work: Prior = Prior(
        "e",
        "Marks from before the register, as a share of what its early pace would have left",
        "Registers often start after the work",
        mean=0.7,
        sd=0.55,
        chance=0.25,
    )
    lost_work: Prior = Prior(
        "e",
        "Marks made in a silence, as a share of the nearest work's pace",
        "This chance is for a whole city that stops after long work",
        mean=1,
        sd=0.4,
        chance=0.45,
    )
    lost_in_one_zone: Prior = Prior("e", "The least such chance", "One zone may have been passed over", chance=0.1)
    earlier_by_zone: Prior = Prior("d", "How earlier work differed between zones", "It was uneven", 0.25, weight=1)
    lost_by_zone: Prior = Prior("d", "How lost work differed between zones", "It was uneven", sd=0.5, weight=1)
    lost_by_half_year: Prior = Prior("d(k)", "And between half-years", "Work comes in drives", sd=0.45)
    timing_of_teams: Prior = Prior(
        "o",
        "The part of a month's total made before the teams counted, beyond an even pace",
        "They count as they catch",
        0.2,
    )
    timing_of_routes: Prior = Prior("o", "The same for routes", "They are counted at any time", sd=0.1)

    # What observers see.
    field: Prior = Prior(
        "f",
        "Marks that observers see, over those that the register leaves alive",
        "Missed notches, torn ears, and work that is not listed",
        sd=0.08,
        weight=4,
    )
    misread: Prior = Prior("φ", "Whole ears read as notched", "Ears tear in fights", mean=0.003, sd=0.007)
    teams: Prior = Prior("β", "The odds of a notch among the dogs that teams see", "They seek unnotched dogs", sd=0.3)
    team_level: Prior = Prior("v", "The same in one zone", "Teams have their habits", sd=0.1, weight=3)
    route_level: Prior = Prior("v", "The odds on one route", "Catching is patchy", sd=0.33, weight=1.5)
    worked: Prior = Prior(
        "δ", "The odds on worked routes, over the others", "Jamshedpur's differ about fourfold", mean=0.7, sd=0.7
    )
    team_drift: Prior = Prior("v(t)", "How a zone's teams stray for a time", "They change streets", 0.07, weight=2)
    route_drift: Prior = Prior("v(t)", "How a route's odds do", "A drive reaches it late", sd=0.1, weight=1.5)
    count_drift: Prior = Prior("v(t)", "How its number of dogs does", "A market or a dump moves", 0.04, weight=2)
    round_odds: Prior = Prior("q", "The odds in one round of surveys", "Light shows notches", sd=0.025, weight=2)
    season: Prior = Prior("s", "Dogs in sight, by calendar month", "Heat and rain hide them", sd=0.15)
    round: Prior = Prior("r", "Dogs in sight in one round", "Its weather", sd=0.05, weight=2)
    observer: Prior = Prior("n", "Dogs that a named observer sees", "Eyes differ", sd=0.2, weight=3)
    observer_step: Prior = Prior(
        "j", "A change of unnamed observers, in a month", "Staff stay about six years", sd=0.3, chance=0.014
    )
    named_change: Prior = Prior("j", "The part of that chance left if observers are named", "Habits change", chance=0.1)

    # Scatter beyond chance.
    team_month: Prior = Prior("σ", "Of the teams' odds in a month", "They work a few streets", sd=0.1, weight=1)
    team_day: Prior = Prior("σ", "And on a day", "They work one street", sd=0.4, weight=2)
    route_month: Prior = Prior("σ", "Of a route's odds", "Packs are seen or missed together", sd=0.08, weight=1)
    count_month: Prior = Prior("σ", "Of its number of dogs", "The same", sd=0.08, weight=1)
    undated: Prior = Prior("σ", "Of the part of a month's total made by a count", "It is not known", 0.15, weight=2)

    # Other surveys, by what they count. The mean and the limits are those that cross_checks.csv allows.
    roaming_adults: Prior = Prior(
        "y", "A street count, over the adults", "Its limits hold its detection", 0.02, weight=4
    )
    roaming_dogs: Prior = Prior(
        "y",
        "A capture study or a campaign",
        "0.75 to 1.25: pups add, and dogs that are hard to see take away",
        mean=-0.03,
        sd=0.13,
        weight=4,
    )
    visible_dogs: Prior = Prior(
        "y", "A block count", "0.2 to 1.25: one look misses many", mean=-0.69, sd=0.47, weight=4
    )
    owned_roaming_dogs: Prior = Prior(
        "y", "A household survey", "0.05 to 1.25: it leaves out dogs with no owner", mean=-1.39, sd=0.82, weight=4
    )


PRIORS = Priors()
