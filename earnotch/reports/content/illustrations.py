"""Which rows go into each of a city's charts. Templates ask for those that they show."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from earnotch.core.months import month_label, parse_month
from earnotch.readers.boundaries import Boundary
from earnotch.reports.charts import series
from earnotch.reports.charts.maps import ZoneMap, zone_map
from earnotch.reports.charts.style import Style
from earnotch.reports.content import outlook
from earnotch.reports.content.figures import Figures, Row, with_limits
from earnotch.reports.content.terms import Terms

_MOST_ROUTES = 120
_MOST_RANKED = 15
_YEARS_AHEAD = 10
_FEW_MARKED = 0.05


@dataclass(frozen=True)
class Ranking:
    """Drawn by the page itself, so that long names wrap."""

    zones: list[Row]
    top: float
    is_cut: bool

    def place(self, dogs: float | None) -> float:
        """How far along the track, in percent."""
        return round(100 * min((dogs or 0) / self.top, 1), 2)


def ranking(rows: list[Row]) -> Ranking | None:
    if len(rows) < 2:
        return None
    shown = sorted(rows, key=lambda row: -row["estimate"])[:_MOST_RANKED]
    top = min(max(row["upper"] for row in shown), 3 * shown[0]["estimate"])
    return Ranking(shown, top, len(rows) > len(shown))


def _without_spikes(history: pl.DataFrame) -> pl.DataFrame:
    """A programme's first months, and the first days of a round, give estimates that say little about the dogs."""
    month = pl.col("month").str.to_date("%Y-%m")
    opens_round = (month.shift(1) < month.dt.offset_by("-1mo")).fill_null(True)
    is_soon = month.shift(-1) <= month.dt.offset_by("2mo")
    is_unfinished = opens_round & is_soon & (pl.col("dogs_seen") < 0.6 * pl.col("dogs_seen").shift(-1))
    is_wild = (pl.col("cv") > 1.5 * pl.col("cv").median()) | (pl.col("marked_share") < _FEW_MARKED)
    is_early = is_wild.cum_min() & ~is_wild.all()
    return history.filter(~(is_unfinished | is_early).fill_null(False) | (month == month.max()))


@dataclass(frozen=True)
class RouteChart:
    name: str
    zone: str | None
    svg: str


@dataclass(frozen=True)
class Illustrations:
    found: Figures
    style: Style
    boundaries: Sequence[Boundary]
    target: float

    @cached_property
    def trend(self) -> pl.DataFrame:
        """The rows of the main chart."""
        rows = self.found.rows("trend")
        if rows.height:
            rows = rows.filter(pl.col("month") <= self.found.headline["month"], self.found.has_trend)
        else:
            rows = _without_spikes(self.found.history).with_columns(is_missing_records=pl.lit(False))
        if rows.is_empty():
            return rows
        months = map(month_label, range(parse_month(rows["month"][0]), parse_month(rows["month"][-1]) + 1))
        missing = [month for month in months if any(first <= month <= last for first, last in self.found.gaps)]
        rows = rows.join(pl.DataFrame({"month": missing}, {"month": pl.String}), on="month", how="full", coalesce=True)
        return rows.with_columns(pl.col("is_missing_records") | pl.col("month").is_in(missing)).sort("month")

    def shows(self, column: str) -> bool:
        """Whether the main chart has any such points or shading."""
        return column in self.trend.columns and bool(self.trend[column].cast(pl.Boolean).any())

    def _size(self, height: float, across: int = 1) -> tuple[float, float]:
        """`across` is the number of charts that share the page's width."""
        return self.style.width / across, height

    def population(self, height: float = 160) -> str:
        return series.band(self.style, self.trend, "estimate", self.style.t("Estimate"), self._size(height))

    def releases(self, height: float = 130) -> str:
        return series.monthly_bars(self.style, self.found.marks, "released", self._size(height))

    def surviving_marks(self, height: float = 130) -> str:
        return series.surviving_marks(self.style, self.found.marks, self._size(height))

    def marked_share(self, height: float = 130) -> str:
        rows, name = self.found.trend("marked_share"), self.style.t("Notched")
        return series.band(self.style, rows, "value", name, self._size(height), self.target)

    def route_counts(self, height: float = 130) -> str:
        rows = self.found.trend(self.found.route_measure)
        return series.band(self.style, rows, "value", self.style.t("Average"), self._size(height))

    def each_route(self) -> list[RouteChart]:
        """Those counted in more than one month, all over the same span."""
        rows = self.found.repeated_routes
        span = parse_month(min(rows["month"])), parse_month(max(rows["month"]))
        routes = rows.partition_by("zone", "route")[:_MOST_ROUTES]
        return [RouteChart(own["route"][0], own["zone"][0], series.route(self.style, own, span)) for own in routes]

    def bites(self, height: float = 130) -> str:
        rows = self.found.rows("health").drop_nulls("bites")
        return series.monthly_bars(self.style, rows, "bites", self._size(height))

    def breeding(self, indicator: str, across: int = 1) -> str:
        rows = with_limits(self.found.rows("breeding", indicator=indicator))
        return series.calendar(self.style, rows, self._size(105, across))

    @cached_property
    def scenario_codes(self) -> list[str]:
        """Females first would lie on the plan's own line."""
        rows = outlook.scenarios(self.found)
        return [row["scenario"] for row in rows if outlook.is_credible(row) and row["scenario"] != "females_first"]

    def scenarios(self, height: float = 150) -> str:
        rows, terms = self.found.rows("projection").filter(pl.col("year") <= _YEARS_AHEAD), Terms(self.style.t)
        names = {code: terms.scenario(code) for code in self.scenario_codes or rows["scenario"].unique().sort()}
        return series.scenarios(self.style, rows, names, self._size(height))

    @property
    def has_map(self) -> bool:
        return bool(set(self.found.zones["zone"]) & {boundary.name for boundary in self.boundaries})

    def zone_map(self, most_height: float, listed: Sequence[Row] | None = None) -> ZoneMap | None:
        """Only the zones that are `listed` in a table bear a label. By default all are."""
        zones = self.found.zones
        if not self.has_map:
            return None
        shares = dict(zones.select("zone", "marked_share").iter_rows())
        numbers = {row["zone"]: row["number"] for row in listed or zones.to_dicts()}
        return zone_map(
            self.style, self.boundaries, shares, numbers, self.target, most_height, self.found.zones_predicted
        )

    def ranked_zones(self) -> Ranking | None:
        return ranking(self.found.zones.drop_nulls("estimate").to_dicts())

    def neediest_zones(self, most: int) -> list[Row]:
        """Those with the most unmarked dogs, in the order of their numbers."""
        unmarked = pl.col("estimate") * (1 - pl.col("marked_share"))
        ordered = self.found.zones.sort(unmarked, descending=True, nulls_last=True, maintain_order=True)
        return ordered.head(most).sort("number").to_dicts()
