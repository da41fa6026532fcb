"""The periods for which a register may lack records: before it starts, and where it falls silent.

A programme that works in drives rests between them, so a silence is judged against its own usual rest. Silences of
several zones at about the same time are taken to have one cause, and make one episode.
"""

from dataclasses import dataclass

import numpy as np

from earnotch.estimators.arrays import Flags, Floats, Ints
from earnotch.estimators.ear_notch.joint.priors import PRIORS
from earnotch.estimators.ear_notch.joint.records import PriorKnowledge, Records

BEFORE = 0
"""The number of the episode that stands for all work before the register."""
_SHORTEST_SILENCE_DAYS = 85
_USUAL_RESTS = 1.5
_LEAST_OVERLAP = 0.3
_CHANCE_OF_LATE_START = {None: PRIORS.earlier_work.chance, True: 0.0, False: 1.0}
_LEAST_CHANCE_LOST, _MOST_CHANCE_LOST = PRIORS.lost_in_one_zone.chance, PRIORS.lost_work.chance
_WORK_FOR_A_HABIT = 1.5
_MOST_ZONES, _AS_MANY, _AT_WORK_DAYS = 0.5, 0.75, 30


@dataclass(frozen=True)
class Silences:
    episode: Ints
    """Zones by days: the episode that the day is in, or -1."""
    chance_lost: Floats
    """For each episode, before any count is looked at: that dogs were marked in it, and work had not just stopped."""
    first_day: Ints
    """Of each zone's register or, if they begin long before it, of its counts."""
    is_working: Flags
    """Zones by days: the register shows the usual work, with its usual rests."""


def find_silences(records: Records, knowledge: PriorKnowledge) -> Silences:
    daily = records.daily
    has_begun = np.logical_or.accumulate(daily > 0, axis=1)
    is_declared, is_paused = np.zeros((2, *daily.shape), dtype=bool)
    episode, chances = np.full(daily.shape, -1), [_CHANCE_OF_LATE_START[knowledge.register_complete]]
    for period in knowledge.declared:
        cells = period.zones, slice(max(period.start, 0), max(period.stop, 0))
        is_declared[cells], is_paused[cells] = True, not period.is_lost
        if period.is_lost and period.zones.any() and not has_begun[period.zones, : max(period.start + 1, 0)].any():
            chances[BEFORE] = 1.0
        if period.is_lost and has_begun[cells].any():
            episode[cells] = np.where(has_begun[cells], len(chances), -1)
            chances.append(1.0)

    found = _episodes((daily > 0) | (is_declared & has_begun), has_begun)
    episode = np.where(found >= 0, found + len(chances), episode)
    is_working = has_begun & (episode < 0) & ~is_declared
    chances += [_chance_lost(found == number, is_working, has_begun) for number in range(found.max() + 1)]

    first_day = _first_days(records, has_begun)
    is_early = (np.arange(daily.shape[1]) >= first_day[:, None]) & ~has_begun & ~is_paused
    if is_early.any() and chances[BEFORE] > 0:
        episode[is_early] = len(chances)
        chances.append(chances[BEFORE])
    return Silences(episode, np.array(chances), first_day, is_working)


def _first_days(records: Records, has_begun: Flags) -> Ints:
    """Where counts go back further than the city's register, they can show when the earlier marks were made."""
    released, counts = (~has_begun).sum(axis=1), records.counts.take(records.counts.seen > 0)
    counted = released.copy()
    np.minimum.at(counted, counts.zone, counts.day)
    is_early = released.min() - counted > _SHORTEST_SILENCE_DAYS
    return np.asarray(np.where(is_early & has_begun[:, -1], counted, released))


def _episodes(is_active: Flags, has_begun: Flags) -> Ints:
    """Zones by days, numbered from 0. The city may fall silent although no zone has rested longer than usual."""
    episode = np.full(is_active.shape, -1)
    spans = [(start, stop) for _, start, stop in _long_gaps(is_active.max(axis=0, keepdims=True))]
    for number, (start, stop) in enumerate(spans):
        episode[:, start:stop] = np.where(has_begun[:, start:stop], number, -1)
    for zone, start, stop in sorted(_not_moves(_long_gaps(is_active), is_active, has_begun), key=lambda gap: gap[1:]):
        shared = [(min(stop, b) - max(start, a)) / max(stop - start, b - a) for a, b in spans]
        if max(shared, default=0) < _LEAST_OVERLAP:
            spans.append((start, stop))
            shared.append(1)
        episode[zone, start:stop] = np.argmax(shared)
    return episode


def _not_moves(gaps: list[tuple[int, int, int]], is_active: Flags, has_begun: Flags) -> list[tuple[int, int, int]]:
    """Where most zones have long gaps but as many are at work as ever, the programme has only moved on."""
    if len({zone for zone, _, _ in gaps}) < _MOST_ZONES * has_begun[:, -1].sum():
        return gaps
    so_far = np.cumsum(is_active, axis=1)
    at_work = (so_far > np.pad(so_far, ((0, 0), (_AT_WORK_DAYS, 0)))[:, :-_AT_WORK_DAYS]).sum(axis=0)
    usual = np.median(at_work[at_work > 0]) if gaps else 0
    arrivals = np.append((~has_begun).sum(axis=1), [stop for _, _, stop in gaps])

    def is_move(start: int, stop: int) -> bool:
        is_followed = ((start - _AT_WORK_DAYS <= arrivals) & (arrivals < stop - _AT_WORK_DAYS)).any()
        return bool(is_followed and at_work[start:stop].mean() >= _AS_MANY * usual)

    return [gap for gap in gaps if not is_move(*gap[1:])]


def _chance_lost(is_silent: Flags, is_working: Flags, has_begun: Flags) -> float:
    """One zone may just have been passed over, and one drive followed by nothing is likely a single campaign."""
    zones = is_silent.any(axis=1)
    habit = min(is_working[zones].sum() / max(_WORK_FOR_A_HABIT * is_silent.sum(), 1), 1)
    breadth = zones.sum() / has_begun[:, -1].sum()
    return float(_LEAST_CHANCE_LOST + (_MOST_CHANCE_LOST - _LEAST_CHANCE_LOST) * breadth * habit)


def _long_gaps(is_active: Flags) -> list[tuple[int, int, int]]:
    """The row, first day and day after the last of each silence, less the rest that it would have held anyway."""
    days = is_active.shape[1]
    row, start = np.nonzero(is_active)
    is_last = np.diff(row, append=-1) != 0
    length = np.where(is_last, days, np.roll(start, -1)) - start
    rest = _usual_rest(row, length)
    return [
        (int(row[k]), int(start[k] + 1 + rest // 2), int(start[k] + length[k] - (0 if is_last[k] else rest // 2)))
        for k in np.flatnonzero(length > max(_SHORTEST_SILENCE_DAYS, _USUAL_RESTS * rest))
    ]


def _usual_rest(row: Ints, length: Ints) -> int:
    """The length of the gap that a typical day lies in. Each row's longest is left out, as it may be the silence."""
    order = np.lexsort((length, row))
    others = np.sort(length[order][np.diff(row[order], append=-1) == 0])
    return int(others[np.searchsorted(np.cumsum(others), others.sum() / 2)]) if len(others) else 0
