"""The rows of a city's tables that its reports speak of."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from earnotch.core.months import month_label, parse_month
from earnotch.reports.content.recorded import RecordedFigures, Row, last_row
from earnotch.schemas.outputs import column_types

__all__ = ["Figures", "Row", "last_row", "with_limits"]

_FITTED_SHARE = (pl.col("marked_alive") / pl.col("estimate")).clip(0, 1)


def with_limits(rows: pl.DataFrame) -> pl.DataFrame:
    """In a chart, a value from a single count would look surer than those that have a band."""
    return rows.drop_nulls("lower") if rows["lower"].count() > 1 else rows


@dataclass(frozen=True)
class Figures(RecordedFigures):
    gaps: Sequence[tuple[str, str]] = ()
    """The first and last month of each spell for which the checks found no clinic records."""

    @cached_property
    def _totals(self) -> pl.DataFrame:
        effort = self.tables["effort"].select("month", "counted_from", "counted_to")
        totals = self.rows("estimates", level="city", group="all").join(effort, on="month", maintain_order="left")
        return totals.with_columns(is_partial=pl.col("status") == "partial")

    @cached_property
    def counted(self) -> pl.DataFrame:
        """The city's row for each month in which dogs were counted. The months after only repeat those sightings."""
        return self._totals.filter(pl.col("counted_to") == pl.col("month"))

    @cached_property
    def history(self) -> pl.DataFrame:
        """The estimates of those months, and of the months of the other surveys that they rest on."""
        surveyed = [row["month"] or self.month for row in self.surveys_used]
        is_observed = (pl.col("counted_to") == pl.col("month")) | pl.col("month").is_in(surveyed)
        return self._totals.filter(is_observed, pl.col("estimate").is_not_null())

    @cached_property
    def surveys_used(self) -> list[Row]:
        """Here and in `fit`, the tables of an earlier version lack the newer columns."""
        return [row for row in self.rows("methods").to_dicts() if row.get("is_used")]

    @property
    def is_baseline(self) -> bool:
        """The figure rests on other surveys alone."""
        return bool(self.fit and self.fit.get("has_notches") is False)

    @property
    def is_before_work(self) -> bool:
        """A baseline, with no notched dog either recorded or seen."""
        return self.is_baseline and not (self.last_release_month or self.fitted_share)

    @property
    def has_trend(self) -> bool:
        """From one survey, the model's line is only what it assumes."""
        return not self.is_baseline or self.history.height > 1

    @cached_property
    def headline(self) -> Row:
        """The month's own estimate; failing that, the latest; failing that, the row that says why there is none."""
        current = self._totals.row(-1, named=True)
        if current["estimate"] is not None:
            return current
        return last_row(self.history) or (current if current["dogs_seen"] else last_row(self.counted) or current)

    @property
    def is_dated(self) -> bool:
        return bool(self.headline["month"] != self.month)

    @cached_property
    def fit(self) -> Row | None:
        """Only the joint model has one."""
        return self.row("fit")

    @property
    def fit_status(self) -> str | None:
        return self.fit["status"] if self.fit else None

    @cached_property
    def last_counted(self) -> str | None:
        """Up to the headline's month."""
        return max(self._last_seen, *(self._surveyed if self.is_baseline else ()), "") or None

    @property
    def _surveyed(self) -> list[str]:
        return [row["month"] for row in self.surveys_used if row["month"] and row["month"] <= self.headline["month"]]

    @property
    def _last_seen(self) -> str:
        return str(max(self.counted.filter(pl.col("month") <= self.headline["month"])["month"], default=""))

    @cached_property
    def seen_month(self) -> str:
        """The month of what was seen in the street: the headline's, unless that lies between counts."""
        return str(self.headline["month"] if self.headline["dogs_seen"] else self._last_seen or self.month)

    @cached_property
    def recent_gap(self) -> tuple[str, str] | None:
        """The latest, if it falls in the year behind the recent rate of work."""
        shaded = [row["month"] for row in self.rows("trend", is_missing_records=True).to_dicts()]
        since = month_label(self.month_number - 12)
        suspected = [(min(recent), max(recent))] if (recent := [month for month in shaded if month > since]) else []
        return max((gap for gap in self.gaps or suspected if gap[1] > since), default=None)

    @property
    def months_uncounted(self) -> int:
        return self.month_number - parse_month(self.last_counted or self.month)

    @cached_property
    def last_whole(self) -> Row | None:
        return last_row(self.history.filter(~pl.col("is_partial")))

    @cached_property
    def zones(self) -> pl.DataFrame:
        """Each zone as of the headline's month, with its change in a year and its operations this month.

        The joint model's share notched allows for the teams' bias and for the months since a count, as its plan does.
        """
        month = self.headline["month"]
        a_year_before = month_label(parse_month(month) - 12)
        rows = self.rows("estimates", level="zone", group="all", month=month)
        if self.fit:
            rows = rows.with_columns(marked_share=_FITTED_SHARE.fill_null(pl.col("marked_share")))
        changes = self.tables["changes"].filter("is_year_before", level="zone", to_month=month)
        counted = self.tables["estimates"].filter(pl.col("dogs_seen") > 0, pl.col("month") > a_year_before)["zone"]
        is_predicted = pl.col("status") == "predicted"
        rows = rows.with_columns(
            is_predicted=is_predicted, is_unseen=is_predicted & ~pl.col("zone").is_in(counted.drop_nulls().implode())
        )
        # Where no dog was counted, a change would only repeat the other zones'.
        changes = changes.join(rows.filter(~pl.col("is_unseen") & self.has_trend), "zone", "semi")
        released = self.tables["cohorts"].filter(month=self.month).select("zone", "released", alive_now="marked_alive")
        return (
            rows.with_row_index("number", offset=1)
            .join(changes.select("zone", "verdict", "ratio"), on="zone", how="left", maintain_order="left")
            .join(released, on="zone", how="left", maintain_order="left")
        )

    @cached_property
    def fitted_share(self) -> float | None:
        """Of the dogs in the headline, by the joint model."""
        row = self.headline
        if not self.fit or row["estimate"] is None:
            return None
        alive = self.zones.drop_nulls("estimate")["marked_alive"].sum() if row["is_partial"] else row["marked_alive"]
        return float(min(alive / row["estimate"], 1))

    @property
    def marked_alive(self) -> float:
        """Now. The joint model has its own survival, and counts notches that the register lacks."""
        is_fitted = self.fitted_share is not None and not self.is_dated
        return float(self.headline["marked_alive"] if is_fitted else self.marks["marked_alive"][-1])

    @property
    def has_zones(self) -> bool:
        return self.zones.height > 1

    @cached_property
    def zones_lacking(self) -> list[str]:
        return self.zones.filter(pl.col("estimate").is_null())["zone"].to_list()

    @cached_property
    def zones_predicted(self) -> list[str]:
        """Those with the most dogs first."""
        return self._predicted["zone"].to_list()

    @property
    def zones_unseen(self) -> list[str]:
        """The predicted zones in which no dog was counted in the last year."""
        return self._predicted.filter("is_unseen")["zone"].to_list()

    @cached_property
    def _predicted(self) -> pl.DataFrame:
        return self.zones.filter("is_predicted").sort("estimate", descending=True, maintain_order=True)

    @property
    def share_predicted(self) -> float:
        """As in `fit`, but for the headline's month, which need not be the run's."""
        return float(self._predicted["estimate"].sum() / (self.headline["estimate"] or 1))

    def removed(self, after: str = "") -> int:
        """The dogs recorded as taken off the streets, from the month after that one to the headline's."""
        rows = self.tables["clinic"].filter(pl.col("month") > after, pl.col("month") <= self.headline["month"])
        return int(rows["removed"].sum()) if "removed" in rows.columns else 0

    @cached_property
    def change(self) -> Row | None:
        """Against a year before, or else the first comparable month."""
        changes = self.tables["changes"].filter(self.has_trend, level="city", to_month=self.headline["month"])
        return last_row(changes.sort("is_year_before"))

    @cached_property
    def changes(self) -> pl.DataFrame:
        """Each year's change up to the headline's month, then the change since the first comparable month."""
        month = self.headline["month"]
        changes = self.tables["changes"].filter(
            pl.col("to_month").str.ends_with(month[4:]), self.has_trend, level="city"
        )
        wanted = changes.filter(pl.col("is_year_before") | (pl.col("to_month") == month))
        return wanted.sort(~pl.col("is_year_before"), "to_month")

    def indicator(self, name: str, years_ago: int = 0, zone: str | None = None) -> Row | None:
        month = month_label(parse_month(self.seen_month) - 12 * years_ago)
        return (
            self._indicators.get((name, month))
            if zone is None
            else self.row("indicators", indicator=name, zone=zone, month=month)
        )

    @cached_property
    def _indicators(self) -> dict[tuple[str, str], Row]:
        rows = self.tables["indicators"].filter(pl.col("month").str.ends_with(self.seen_month[4:]), level="city")
        return {(row["indicator"], row["month"]): row for row in rows.to_dicts()}

    def trend(self, indicator: str) -> pl.DataFrame:
        rows = self.tables["indicators"].filter(level="city", indicator=indicator)
        if indicator in ("dogs_per_km", "dogs_per_survey"):
            months = self.tables["effort"].filter(pl.col("route_days") > 0)["month"]
        else:
            months = self.counted["month"]
        return with_limits(rows.filter(pl.col("month").is_in(months.implode())).sort("month"))

    @cached_property
    def plan(self) -> Row | None:
        row = self.row("plan", level="city")
        return row if row and row["operations_to_reach"] is not None and self.fit_status != "contradiction" else None

    def zones_by(self, rank: str) -> pl.DataFrame:
        """The plan's zones that have a `rank` or a `survey_rank`, first to last."""
        rows = self.tables.get("plan", pl.DataFrame(schema=column_types("plan")))
        return rows.filter(pl.col(rank).is_not_null(), level="zone").sort(rank)

    @cached_property
    def target(self) -> float | None:
        row = self.row("plan")
        return row["target_share"] if row else None

    @cached_property
    def route_measure(self) -> str:
        """Per km where every survey's length is known."""
        per_km, per_survey = (self.trend(name).height for name in ("dogs_per_km", "dogs_per_survey"))
        return "dogs_per_km" if per_km >= per_survey else "dogs_per_survey"

    @cached_property
    def by_the_paper(self) -> Row | None:
        """The latest figure by the arithmetic of Hiby et al., with the joint model's for that month as `ours`."""
        paper = self.row("by_method", method="hiby2011", month=self.seen_month)
        return paper and paper | {"ours": self.row("by_method", method="joint", month=self.seen_month)}

    @property
    def is_in_conflict(self) -> bool:
        return self.fit_status == "contradiction" or bool(self.change and self.change["verdict"] == "conflict")
