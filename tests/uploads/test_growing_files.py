"""Any sequence of copies and grown files gives the same estimates as the final file alone.

Each seed is one simulated city's history of uploads, so that one workspace tries many at once.
"""

import os
import random
from collections import defaultdict

from polars.testing import assert_frame_equal

from tests.programme import Programme
from tests.spreadsheets import workbook

SEEDS = range(int(os.environ.get("EARNOTCH_TEST_HISTORIES", "10")))
STEPS = 3


def register(chance, city):
    """Few days and zones, so that many rows are identical."""
    extra = chance.choice(["sex", "count", "dog_id", "record_id"])
    values = {"sex": lambda n: chance.choice("FM"), "count": lambda n: chance.randint(1, 9)}.get(extra, str)
    rows = [
        [f"2025-0{chance.randint(1, 4)}-1{chance.randint(0, 3)}", city, chance.choice("AB"), values(n)]
        for n in range(1, chance.randint(2, 60))
    ]
    return ["date", "city", "zone", extra], rows


def counter_log(chance, city):
    rows = [
        [f"2025-0{chance.randint(3, 4)}-2{chance.randint(0, 5)}", city, chance.choice("AB"), category]
        for category in chance.choices(["marked", "unmarked", "pup"], k=chance.randint(10, 60))
    ]
    return ["date", "city", "zone", "category"], rows


def versions(chance, header, rows):
    """The file as it grows. Rows come in order of date, however the file shows them, or are added at its end."""
    is_dated = chance.random() < 0.6
    rows = sorted(rows, key=lambda row: row[0]) if is_dated else rows
    for size in [*sorted(chance.choices(range(1, len(rows) + 1), k=STEPS - 1)), len(rows)]:
        shown = chance.choice([list, reversed, sorted] if is_dated else [list])(rows[:size])
        yield [header, *shown]


def saved(chance, table):
    if chance.random() < 0.2:
        return workbook({"S": table})
    separator = chance.choice(",;")
    return "".join(separator.join(map(str, row)) + "\n" for row in table)


def test_copies_and_grown_files_give_the_estimates_of_the_final_file(tmp_path):
    grown, final = Programme(tmp_path / "grown"), Programme(tmp_path / "final")
    steps, finals = defaultdict(list), defaultdict(list)
    for seed in SEEDS:
        chance = random.Random(seed)
        growing = chance.choice(["releases", "counters"])
        for kind, records in (("releases", register), ("counters", counter_log)):
            *earlier, last = versions(chance, *records(chance, f"City {seed}"))
            finals[kind, last[0][-1]] += [last] if finals[kind, last[0][-1]] == [] else [last[1:]]
            if kind != growing:
                steps[0].append((f"{kind}/{seed}", saved(chance, last)))
                continue
            contents = [saved(chance, table) for table in (*earlier, last)]
            for step, content in enumerate(contents):
                steps[step].append((f"{kind}/{seed}-{chance.choice('ab')}", content))
            steps[STEPS].append((f"{kind}/{seed}-{chance.choice('abc')}", chance.choice(contents)))
    for step in sorted(steps):
        for file, content in steps[step]:
            grown.upload(file, content)
        grown.load()
    for (kind, name), parts in finals.items():
        final.upload(f"{kind}/{name}", saved(random.Random(0), [row for part in parts for row in part]))
    expected, found = final.results("2025-04"), grown.results("2025-04")
    assert expected.table("estimates")["estimate"].count() > len(SEEDS)
    for name in ("cohorts", "estimates"):
        assert_frame_equal(found.table(name), expected.table(name))
