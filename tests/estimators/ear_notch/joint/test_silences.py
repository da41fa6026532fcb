import numpy as np
import pytest

from earnotch.estimators.ear_notch.joint.records import Declared, PriorKnowledge
from earnotch.estimators.ear_notch.joint.silences import BEFORE, find_silences
from tests.estimators.ear_notch.joint.made_up import month_starts, records

STEADY, GAP = "x" * 36, "x" * 12 + "." * 12 + "x" * 12


def episodes(worked, knowledge=PriorKnowledge(), **counted):  # noqa: B008
    """Each zone's episode in the middle of each month, as text."""
    found = find_silences(records(worked, **counted), knowledge).episode[:, month_starts(len(worked[0]))[:-1] + 15]
    return ["".join("." if number < 0 else str(number) for number in zone) for zone in found]


@pytest.mark.parametrize("worked", [STEADY, "x....." * 6, "xx.........." * 3, "xxxx.." * 6, "." * 20 + "x" * 16])
def test_a_programmes_usual_rests_are_no_silence(worked):
    assert episodes([worked] * 2) == ["." * 36] * 2


def test_zones_that_fall_silent_together_make_one_episode():
    later = "x" * 30 + "." * 6
    silent = "." * 12 + "1" * 12 + "." * 12
    assert episodes([GAP, GAP, STEADY, later]) == [silent, silent, "." * 36, "." * 30 + "2" * 6]


def test_a_missed_drive_is_a_silence_without_the_rests_beside_it():
    assert episodes(["x....." * 3 + "......" + "x....." * 2]) == ["." * 16 + "1" * 6 + "." * 14]


def test_lost_records_are_likelier_after_a_habit_and_in_every_zone():
    def chance(*worked):
        return find_silences(records(worked), PriorKnowledge()).chance_lost[1]

    assert chance(GAP, GAP) > chance(GAP, STEADY) > chance("x" + "." * 35, STEADY)


def test_a_declared_pause_is_no_silence_and_a_declared_loss_is_certain():
    year, first = month_starts(36)[[12, 24]], np.array([True, False])
    knowledge = PriorKnowledge(declared=(Declared(first, *year, is_lost=False), Declared(~first, *year, is_lost=True)))
    assert episodes([GAP, GAP], knowledge) == ["." * 36, "." * 12 + "1" * 12 + "." * 12]
    assert find_silences(records([GAP, GAP]), knowledge).chance_lost[1] == 1


def test_records_declared_lost_before_the_first_mean_that_the_register_starts_late():
    knowledge = PriorKnowledge(declared=(Declared(np.array([True]), -700, -10, is_lost=True),))
    assert find_silences(records([STEADY]), knowledge).chance_lost[BEFORE] == 1


def test_counts_older_than_the_register_open_a_silence_unless_it_is_declared_complete():
    late = ["." * 12 + "x" * 24]
    assert episodes(late, first_counted=60) == [".." + "1" * 10 + "." * 24]
    assert episodes(late, PriorKnowledge(register_complete=True), first_counted=60) == ["." * 36]


def test_a_programme_that_moves_from_ward_to_ward_is_not_silent_unless_it_stops():
    wards = ["." * (4 * n) + "xxxx" + "." * (32 - 4 * n) for n in range(9)]
    assert episodes(wards) == ["." * 36] * 9
    assert all(zone.endswith("1" * 10) for zone in episodes(wards[:6]))
