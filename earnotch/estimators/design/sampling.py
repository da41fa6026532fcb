"""Seeded samples of areas, which are numbered from 0.

Only `random.Random.random` is drawn on, as Python keeps its sequence for a seed the same in every version.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from random import Random
from typing import TypeVar

from earnotch.estimators.estimate import require
from earnotch.messages import Message

COLOURS = 4
_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Sample:
    chosen: tuple[int, ...]
    chances: tuple[float, ...]
    """Every area's chance of being chosen."""
    colours: tuple[int, ...] = ()
    """In a checkerboard, every area's colour, from 0 to 3."""


def random_sample(areas: int, size: int, seed: int) -> Sample:
    _require_size(size, areas)
    return Sample(tuple(sorted(_shuffled(range(areas), Random(seed))[:size])), (size / areas,) * areas)


def stratified_sample(strata: Sequence[Hashable], size: int, seed: int) -> Sample:
    """`strata` gives each area's. Each gets two areas, which a variance needs, and the rest go by its size."""
    _require_size(size, len(strata))
    members, random = _members(strata), Random(seed)
    taken = {name: min(2, len(areas)) for name, areas in members.items()}
    require(size >= sum(taken.values()), Message("calculators.sample_too_small_for_strata", least=sum(taken.values())))
    for _ in range(size - sum(taken.values())):
        unfilled = (name for name in members if taken[name] < len(members[name]))
        taken[max(unfilled, key=lambda name: len(members[name]) / (taken[name] + 0.5))] += 1
    chosen = (area for name, areas in members.items() for area in _shuffled(areas, random)[: taken[name]])
    return Sample(tuple(sorted(chosen)), tuple(taken[name] / len(members[name]) for name in strata))


def multistage_sample(
    groups: Sequence[Sequence[Hashable]], sizes: Sequence[int], seed: int, strata: Sequence[Hashable] | None = None
) -> Sample:
    """`groups` gives each area's larger units, largest first, such as (district, ward).

    In each stratum, `sizes` are drawn in turn: districts, then wards in each, then areas in each of those.
    """
    require(all(len(units) + 1 == len(sizes) for units in groups), Message("calculators.sizes_unlike_stages"))
    require(groups and min(sizes) >= 1, Message("calculators.empty_stage"))
    random, chances, chosen = Random(seed), [1.0] * len(groups), []

    def draw(areas: list[int], stage: int, is_drawn: bool) -> None:
        is_last = stage == len(sizes) - 1
        units = list(_members([area if is_last else groups[area][stage] for area in areas]).values())
        for rank, unit in enumerate(_shuffled(units, random)):
            inside = [areas[position] for position in unit]
            for area in inside:
                chances[area] *= min(sizes[stage] / len(units), 1)
            if not is_last:
                draw(inside, stage + 1, is_drawn and rank < sizes[stage])
            elif is_drawn and rank < sizes[stage]:
                chosen.extend(inside)

    for areas in _members(strata or [None] * len(groups)).values():
        draw(areas, 0, True)
    return Sample(tuple(sorted(chosen)), tuple(chances))


def checkerboard_sample(neighbours: Sequence[Sequence[int]], seed: int, size: int | None = None) -> Sample:
    """One of four colours, no two neighbours sharing one (WSPA 2008), thinned to `size` by an even skip.

    `neighbours` lists those of each area, and the areas should be in reading order. Where a map cannot be coloured so,
    as when its areas overlap, the fewest neighbours found share a colour.
    """
    require(len(neighbours) >= COLOURS, Message("calculators.checkerboard_too_small"))
    random = Random(seed)
    colours = _balanced(_coloured(neighbours, random), neighbours)
    members = _members(colours)
    areas = members[int(random.random() * COLOURS)]
    smallest = min(map(len, members.values()))
    require(size is None or 1 <= size <= smallest, Message("calculators.sample_exceeds_colour", most=smallest))
    take, start = size or len(areas), random.random()
    chosen = tuple(areas[int((start + step) * len(areas) / take)] for step in range(take))
    chances = tuple((size / len(members[colour]) if size else 1) / COLOURS for colour in colours)
    return Sample(chosen, chances, tuple(colours))


def _coloured(neighbours: Sequence[Sequence[int]], random: Random) -> list[int]:
    """Colour the most hemmed-in areas first, then repair clashes, weighing those that persist ever more."""
    colours = [-1] * len(neighbours)
    weights: Counter[frozenset[int]] = Counter()

    def recolour(area: int) -> None:
        cost = [random.random() for _ in range(COLOURS)]
        for other in neighbours[area]:
            if colours[other] >= 0:
                cost[colours[other]] += 1 + weights[frozenset((area, other))]
        colours[area] = cost.index(min(cost))

    for area in sorted(range(len(neighbours)), key=lambda area: -len(neighbours[area])):
        recolour(area)
    best, fewest = colours, len(neighbours) ** 2
    for _ in range(2000):
        clashes = [(a, b) for a, others in enumerate(neighbours) for b in others if a < b and colours[a] == colours[b]]
        if len(clashes) < fewest:
            best, fewest = colours.copy(), len(clashes)
        if not clashes:
            break
        for pair in clashes:
            weights[frozenset(pair)] += 1
            recolour(pair[random.random() < 0.5])
    return best


def _balanced(colours: list[int], neighbours: Sequence[Sequence[int]]) -> list[int]:
    """Even out the colours by swapping two of them within connected patches, which makes no new clash."""
    sizes, is_improving = Counter(colours), True
    while is_improving:
        is_improving = False
        for area in range(len(colours)):
            for other in range(COLOURS):
                own = colours[area]
                if (gap := sizes[own] - sizes[other]) < 2:
                    continue
                patch, edge = {area}, [area]
                while edge:
                    found = {near for near in neighbours[edge.pop()] if colours[near] in (own, other)} - patch
                    patch |= found
                    edge += found
                if 0 < (moved := sum(1 if colours[member] == own else -1 for member in patch)) < gap:
                    for member in patch:
                        colours[member] = own + other - colours[member]
                    sizes.update({own: -moved, other: moved})
                    is_improving = True
    return colours


def _members(labels: Sequence[_Item]) -> dict[_Item, list[int]]:
    members = defaultdict(list)
    for position, label in enumerate(labels):
        members[label].append(position)
    return members


def _shuffled(items: Sequence[_Item], random: Random) -> list[_Item]:
    return sorted(items, key=lambda _: random.random())


def _require_size(size: int, areas: int) -> None:
    require(1 <= size <= areas, Message("calculators.bad_sample_size", areas=areas))
