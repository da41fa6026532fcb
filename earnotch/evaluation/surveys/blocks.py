"""Block counts, from their records to totals and tests of change."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import polars as pl

from earnotch import estimators
from earnotch.estimators.counts.block_counts import BlockChange, BlockEstimate
from earnotch.estimators.counts.block_regression import block_predictions
from earnotch.estimators.estimate import Estimate, UnsupportedError, require
from earnotch.evaluation.city import City
from earnotch.evaluation.surveys.builder import Scope, SurveyTableBuilder, attempt, per_km2
from earnotch.evaluation.surveys.rounds import Round, one_spelling, rounds
from earnotch.evaluation.surveys.totals import extent, sampling_frame
from earnotch.messages import Message
from earnotch.schemas.inputs.blocks import COVARIATES, UNCOUNTED_IN_A_FULL_LIST

_IS_COUNTED = pl.col("dogs").is_not_null()


@dataclass(frozen=True)
class BlockSurvey:
    blocks: pl.DataFrame
    """A row for each block. One that was counted more than once has the mean."""
    totals: dict[str, int]
    is_by_zone: bool

    @property
    def counts(self) -> dict[str, dict[str, float]]:
        parts = self.blocks.filter(_IS_COUNTED).partition_by("stratum")
        return {part["stratum"][0]: dict(part.select("name", "dogs").iter_rows()) for part in parts}

    @property
    def is_listed(self) -> bool:
        """Whether the blocks that were not counted have rows too."""
        return self.blocks["dogs"].has_nulls() and self.blocks.height == sum(self.totals.values())

    @property
    def km2(self) -> float | None:
        areas = self.blocks["km2"]
        return float(areas.sum()) if len(areas) == sum(self.totals.values()) and not areas.has_nulls() else None

    @property
    def covariates(self) -> list[str]:
        """Those known for every block of the area."""
        return [name for name in COVARIATES if self.is_listed and not self.blocks[name].has_nulls()]

    def by_fraction(self, guide_variance: bool = False) -> BlockEstimate:
        self._require_totals()
        counts = {name: list(blocks.values()) for name, blocks in self.counts.items()}
        return estimators.stratified_block_count(counts, self.totals, guide_variance)

    def by_regression(self, covariates: Sequence[str]) -> BlockEstimate:
        message = Message("calculators.regression_needs_list")
        require(covariates and set(covariates) <= set(self.covariates), message, "no_covariates")
        return estimators.block_regression(self.blocks["dogs"].to_list(), self._terms(covariates))

    def by_block(self, covariates: Sequence[str]) -> list[tuple[dict[str, Any], Estimate]]:
        """Each block with its count, or else its predicted dogs. With no covariate those are its stratum's mean."""
        require(self.is_listed, Message("calculators.blocks_not_listed"), "no_covariates")
        predicted = iter(block_predictions(self.blocks["dogs"].to_list(), self._terms(covariates)))
        return [
            (block, next(predicted) if block["dogs"] is None else Estimate(block["dogs"], math.nan, math.nan))
            for block in self.blocks.iter_rows(named=True)
        ]

    def _terms(self, covariates: Sequence[str]) -> list[list[float]]:
        """A term for each stratum keeps the fit fair when strata were sampled at different rates."""
        strata = list(self.totals)[1:]
        rows = self.blocks.select("stratum", *covariates).iter_rows()
        return [[*values, *(stratum == name for name in strata)] for stratum, *values in rows]

    def change_to(self, later: "BlockSurvey") -> BlockChange:
        self._require_totals()
        require(self.totals == later.totals, Message("calculators.blocks_differ"), "no_total")
        is_named = not (self.blocks["block"].has_nulls() or later.blocks["block"].has_nulls())
        after = {
            stratum: {name if is_named else f"later {name}": dogs for name, dogs in blocks.items()}
            for stratum, blocks in later.counts.items()
        }
        return estimators.block_change(self.counts, after, self.totals)

    def _require_totals(self) -> None:
        require(self.totals, Message("surveys.blocks_unknown"), "no_total")


def read_blocks(rows: pl.DataFrame, given: Mapping[str, float]) -> BlockSurvey:
    """Totals are those `given`, else those of a `total_blocks` column, else the blocks listed if many are uncounted."""
    rows = one_spelling(rows, "stratum", "block")
    name = pl.concat_str(
        "zone",
        "stratum",
        pl.col("block").fill_null(pl.int_range(pl.len()).cast(pl.String) + "?"),
        separator="/",
        ignore_nulls=True,
    )
    blocks = rows.group_by(name.alias("name"), maintain_order=True).agg(
        pl.col("zone", "stratum", "block").first(), pl.mean("dogs"), pl.col("total_blocks", "km2", *COVARIATES).max()
    )
    found = sampling_frame(blocks, given)
    if not found.totals:
        found = sampling_frame(blocks, _own_totals(blocks))
    return BlockSurvey(found.rows, {name: int(size) for name, size in found.totals.items()}, found.column == "zone")


def _own_totals(blocks: pl.DataFrame) -> dict[str, float]:
    stated = blocks["total_blocks"].drop_nulls()
    if stated.is_empty() and blocks["dogs"].null_count() < UNCOUNTED_IN_A_FULL_LIST * blocks.height:
        return {}
    if stated.n_unique() == 1 and blocks["stratum"].n_unique() > 1:
        raise UnsupportedError("no_total", Message("surveys.same_totals"))
    is_by_zone = stated.n_unique() > 1 and not blocks["stratum"].count()
    column = pl.col("zone" if is_by_zone else "stratum").fill_null("")
    return dict(
        blocks.group_by(column, maintain_order=True)
        .agg(pl.len() if stated.is_empty() else pl.max("total_blocks"))
        .drop_nulls()
        .iter_rows()
    )


def block_rounds(records: pl.DataFrame) -> list[Round]:
    """Blocks that were not counted need no date or survey name: they belong to every survey in their file."""
    found = []
    for survey in rounds(records.filter(_IS_COUNTED)):
        others = records.filter(pl.col("file").is_in(survey.rows["file"].implode()))
        # In a full list of named blocks, one that was counted in another survey only is still part of the area.
        if others["block"].has_nulls() or not others["dogs"].has_nulls():
            others = others.filter(~_IS_COUNTED, pl.col("survey").is_null() | pl.col("survey").eq_missing(survey.label))
        blank = others.with_columns(dogs=pl.lit(None, pl.Int32), date=survey.rows["date"].min())
        found.append(Round(survey.label, pl.concat([survey.rows, blank], how="vertical_relaxed")))
    return found


def add_blocks(
    builder: SurveyTableBuilder, city: City, records: pl.DataFrame, given: Mapping[str, float], guide_variance: bool
) -> None:
    surveys = []
    for survey in block_rounds(records):
        if isinstance(blocks := attempt(read_blocks, survey.rows, given), UnsupportedError):
            builder.add(
                Scope("surveyed_area", None, survey.month, survey.label), "block_stratified", "visible_dogs", blocks
            )
            continue
        surveys.append((survey, blocks))
        area = extent(city, blocks.totals, ()) if given else "surveyed_area"
        scope = Scope(area, None, survey.month, survey.label, blocks.km2)
        fraction = attempt(blocks.by_fraction, guide_variance)
        regression = attempt(blocks.by_regression, blocks.covariates) if blocks.covariates else None
        is_better = isinstance(regression, BlockEstimate) and (
            not isinstance(fraction, BlockEstimate) or (regression.se < fraction.se and not regression.cautions)
        )
        builder.add(
            scope,
            "block_stratified" if len(blocks.totals) > 1 else "block_fraction",
            "visible_dogs",
            fraction,
            not is_better,
        )
        if regression:
            builder.add(scope, "block_regression", "visible_dogs", regression, is_better)
        _add_predictions(builder, scope, blocks, blocks.covariates if isinstance(regression, BlockEstimate) else [])
        for zone, counts in blocks.counts.items() if blocks.is_by_zone else ():
            if zone in blocks.totals:
                result = attempt(estimators.block_count, list(counts.values()), blocks.totals[zone], guide_variance)
                builder.add(Scope("zone", zone, survey.month, survey.label), "block_fraction", "visible_dogs", result)
    for (earlier, before), (later, after) in pairwise(surveys):
        if not isinstance(change := attempt(before.change_to, after), UnsupportedError):
            when = {
                "from_month": earlier.month,
                "to_month": later.month,
                "from_survey": earlier.label,
                "to_survey": later.label,
            }
            builder.add_row("block_changes", None, change, change=change.estimate, **when)


def _add_predictions(builder: SurveyTableBuilder, scope: Scope, survey: BlockSurvey, covariates: list[str]) -> None:
    found = attempt(survey.by_block, covariates)
    for block, dogs in () if isinstance(found, UnsupportedError) else found:
        builder.add_row(
            "block_predictions",
            replace(scope, zone=block["zone"], km2=block["km2"]),
            dogs,
            block=block["block"],
            basis="counted" if block["dogs"] is not None else "regression" if covariates else "mean",
            **per_km2(dogs, block["km2"]),
        )
