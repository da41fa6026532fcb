"""What an analyst would write: the same point estimates in plain pandas, with no checks. Prints its seconds."""

import sys
import time
from pathlib import Path

import pandas as pd

SURVIVAL, WINDOW, ZONE = 0.7, 3, ["city", "zone"]
root = Path(sys.argv[1])
started = time.perf_counter()


def read(kind: str) -> pd.DataFrame:
    return pd.concat(pd.read_csv(path, parse_dates=["date"]) for path in sorted((root / "inbox" / kind).glob("*.csv")))


releases, counters = read("releases"), read("counters")
releases = releases.sort_values("date").drop_duplicates(["city", "dog_id"])
first = releases["date"].min()

daily = releases.groupby([*ZONE, "date"]).size().rename("released").reset_index()
daily["grown"] = daily["released"] * SURVIVAL ** -((daily["date"] - first).dt.days / 365.25)
daily["grown"] = daily.groupby(ZONE)["grown"].cumsum()
counts = pd.merge_asof(
    counters.sort_values("date"), daily.sort_values("date"), on="date", by=ZONE, allow_exact_matches=False
)
alive = counts["grown"].fillna(0) * SURVIVAL ** ((counts["date"] - first).dt.days / 365.25)
counts["exposure"] = (counts["marked"] + counts["unmarked"]) * alive
counts["month"] = counts["date"].dt.to_period("M")

monthly = counts.groupby(["month", *ZONE])[["exposure", "marked"]].sum().unstack(ZONE, fill_value=0)
window = monthly.rolling(WINDOW, min_periods=1).sum()
estimates = (window["exposure"] / window["marked"].where(window["marked"] > 0)).stack(ZONE).rename("estimate")
estimates.to_csv(root / "analyst.csv")
estimates.groupby(["month", "city"]).sum().to_csv(root / "analyst-cities.csv")
print(time.perf_counter() - started)
