"""The daily method worked out dog by dog and day by day, with none of the package's code."""

import calendar
import math
from collections import defaultdict

from scipy.stats import t as student


def new_marks(releases):
    """(zone, day, sex, dogs), with a month's total spread over its days."""
    for row in releases:
        if row["outcome"] == "released" and row["procedure"] != "recaptured":
            day = row["date"]
            days = range(1, calendar.monthrange(day.year, day.month)[1] + 1) if row["is_month"] else [day.day]
            yield from ((row["zone"], day.replace(day=n), row["sex"], row["count"] / len(days)) for n in days)


def zone_estimate(marks, sightings, survival):
    """`marks` are the zone's, and `sightings` those of its window: (day, replicate, is_route, seen, marked)."""

    def weighted(of_survivors, shift=0.0):
        return [
            seen
            * sum(
                n * of_survivors((survival[sex] + shift) ** ((day - on).days / 365.25))
                for _, on, sex, n in marks
                if on < day
            )
            for day, _, _, seen, _ in sightings
        ]

    x = weighted(lambda s: s)
    seen, marked = sum(row[3] for row in sightings), sum(row[4] for row in sightings)
    if not (seen and sum(x) and marked):
        return {"status": "no_sightings" if not seen else "no_releases" if not sum(x) else "no_marked_seen"}
    estimate, alive = sum(x) / marked, sum(x) / seen
    routes = {name for _, name, is_route, _, _ in sightings if is_route}
    scores = defaultdict(float)
    for (day, name, is_route, _, m), exposure in zip(sightings, x, strict=True):
        scores[name if is_route and len(routes) > 1 else (name, day)] += (m - exposure / estimate) / marked
    k, binomial = len(scores), (1 - marked / seen) / marked
    higher, lower = (sum(weighted(lambda s: s, shift)) for shift in (1e-6, -1e-6))
    return {
        "status": "ok" if k > 1 else "few_replicates",
        "estimate": estimate,
        "marked_alive": alive,
        "sampling": max(k / (k - 1) * sum(u * u for u in scores.values()), binomial) if k > 1 else None,
        "freedom": k - 1,
        "gradient": math.log(higher / lower) / 2e-6,
        "chance": sum(weighted(lambda s: s * (1 - s))) / seen / alive**2,
    }


def limits(zones, survival_se):
    """Of the sum of `zones`, each with replicates."""
    total = sum(zone["estimate"] for zone in zones)
    weighted = [(zone["estimate"] / total, zone) for zone in zones]
    variance = sum(w * w * (zone["sampling"] + zone["chance"]) for w, zone in weighted)
    variance += (sum(w * zone["gradient"] for w, zone in weighted) * survival_se) ** 2
    spread = sum((w * w * zone["sampling"]) ** 2 / zone["freedom"] for w, zone in weighted)
    factor = math.exp(student.ppf(0.975, variance**2 / spread if spread else 1e9) * math.sqrt(variance))
    return total, total / factor, total * factor
