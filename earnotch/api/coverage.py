"""Which of a city's months and zones have records, and the names that its records use."""

from collections import Counter
from dataclasses import dataclass

from earnotch.api.reach import Reach
from earnotch.core.months import month_of
from earnotch.core.names import natural_order
from earnotch.reports.exports.reading import open_results
from earnotch.values.places import Gazetteer

_RECORDS = """
    select 'released', zone, date_trunc('month', date)::date, sum(count) from records_releases
    where city = $city group by all
    union all
    select 'seen', zone, date_trunc('month', date)::date, sum(marked + unmarked)
    from (from records_counters union all by name from records_surveys)
    where city = $city group by all
"""


@dataclass(frozen=True)
class Coverage:
    """The counters hold dogs by (zone, month), where the zone None is the whole city. A month with no record is out."""

    zones: list[str]
    released: Counter[tuple[str | None, int]]
    seen: Counter[tuple[str | None, int]]

    @property
    def first_month(self) -> int | None:
        return min((month for _, month in (*self.released, *self.seen)), default=None)

    @property
    def last_month(self) -> int | None:
        return max((month for _, month in (*self.released, *self.seen)), default=None)


def coverage(reach: Reach, city: str) -> Coverage:
    reach.require([city])
    dogs: dict[str, Counter[tuple[str | None, int]]] = {"released": Counter(), "seen": Counter()}
    zones = set(Gazetteer(reach.workspace.settings, reach.workspace).zones(city))
    with open_results(reach.workspace) as results:
        for source, zone, day, count in results.execute(_RECORDS, {"city": city}).fetchall() if results else ():
            for place in {zone, None}:
                dogs[source][place, month_of(day)] += round(count or 0)
            zones |= {zone} - {None}
    return Coverage(sorted(zones, key=natural_order), **dogs)


def teams_and_routes(reach: Reach, city: str) -> tuple[list[str], list[str]]:
    reach.require([city])
    with open_results(reach.workspace) as results:

        def names(column: str, kind: str) -> list[str]:
            sql = f"select distinct {column} from records_{kind} where city = ? and {column} is not null"
            rows = results.execute(sql, [city]).fetchall() if results else []
            return sorted((name for (name,) in rows), key=natural_order)

        return names("team", "counters"), names("route", "surveys")
