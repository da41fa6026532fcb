"""Simulated records of a national programme: 20 zones a city, over 11 years and one more month."""

from pathlib import Path

import numpy as np
import polars as pl

ZONES = 20
RELEASES_A_CITY, SIGHTINGS_A_CITY = 50_000, 10_000
FIRST_DAY, LAST_MONTH, NEXT_MONTH = np.datetime64("2014-01-01"), "2024-12", "2025-01"
_DAYS = int((np.datetime64("2025-01-01") - FIRST_DAY).astype(int))
_SETTINGS = '[programme]\nname = "National ABC"\ncity = "City 001"\ntimezone = "Asia/Kolkata"\nsimulated = true\n'


def write_history(root: Path, cities: int) -> None:
    """A register and a counter log for each city."""
    root.mkdir(parents=True)
    (root / "earnotch.toml").write_text(_SETTINGS)
    for city in range(1, cities + 1):
        for kind, rows in _records(city, 0, _DAYS).items():
            (root / "inbox" / kind).mkdir(parents=True, exist_ok=True)
            rows.write_csv(root / "inbox" / kind / f"city-{city:03}.csv")


def write_next_month(root: Path, cities: int) -> None:
    """One more file of each kind, holding every city."""
    records = [_records(city, _DAYS, _DAYS + 31) for city in range(1, cities + 1)]
    for kind in ("releases", "counters"):
        pl.concat(own[kind] for own in records).write_csv(root / "inbox" / kind / f"{NEXT_MONTH}.csv")


def _records(city: int, start: int, stop: int) -> dict[str, pl.DataFrame]:
    random = np.random.default_rng([city, start])
    name = pl.lit(f"City {city:03}")

    def placed(total: int) -> tuple[np.ndarray, pl.DataFrame]:
        day = np.sort(random.integers(start, stop, total * (stop - start) // _DAYS))
        rows = pl.DataFrame({"date": FIRST_DAY + day, "zone": random.integers(1, ZONES + 1, len(day))})
        return day, rows.select("date", city=name, zone=pl.format("Zone {}", "zone"))

    day, releases = placed(RELEASES_A_CITY)
    releases = releases.with_columns(
        dog_id=pl.format(f"C{city:03}-{{}}", pl.int_range(pl.len()) + (start > 0) * RELEASES_A_CITY),
        sex=pl.Series(["female", "male"]).gather(random.integers(0, 2, len(day))),
    )
    day, counters = placed(SIGHTINGS_A_CITY)
    seen = random.poisson(25, len(day)) + 1
    marked = random.binomial(seen, 0.6 * (1 - 0.7 ** (day / 365.25)))
    counters = counters.with_columns(
        team=pl.format("Team {}", pl.Series(random.integers(1, 6, len(day)))), marked=marked, unmarked=seen - marked
    )
    return {"releases": releases, "counters": counters}
