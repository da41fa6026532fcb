"""What the calculators do with files: read a survey as a run would, draw a sample of areas, and save a picture.

Charts and maps are imported only where they are wanted, as most calculations need neither.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from earnotch.core.names import name_key, zone_key
from earnotch.estimators.capture.repeated_samples import SeriesEstimate
from earnotch.estimators.capture.robust_design import SurvivalEstimate
from earnotch.estimators.counts.block_counts import BlockChange
from earnotch.estimators.design.sampling import Sample
from earnotch.evaluation.surveys.area_samples import Area, draw_areas, read_areas, sample_list
from earnotch.evaluation.surveys.blocks import BlockSurvey, block_rounds, read_blocks
from earnotch.evaluation.surveys.capture_survival import survival, survival_by_group
from earnotch.evaluation.surveys.households import HouseholdSample, read_households
from earnotch.evaluation.surveys.rounds import Round, by_zone, rounds
from earnotch.evaluation.surveys.studies import Study, read_study, studies
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, RefusedFileError, UsageError
from earnotch.messages.problems import describe
from earnotch.reports.exports.csv_text import as_text
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings.workspace import Workspace
from earnotch.sheets.preview import batch_of

_MOST_SHOWN = 20


@dataclass(frozen=True)
class SurveyFile:
    """`survey` is the name or month of one survey in the file; by default, the latest."""

    path: Path
    survey: str | None
    workspace: Path | None
    warn: Callable[[str], None]
    """It is given each problem with the file, even if the file is then refused."""
    notes: list[Message] = field(default_factory=list)
    """The choices that were made for the user."""

    def study(self, zone: str | None, period: int | None, is_closed: bool = True) -> Study:
        study = read_study(self._study_rows([zone] if zone else []))
        if period and period > len(study.periods):
            raise UsageError(Message("calculators.unknown_period", file=self.path.name, period=period))
        if is_closed and not period and len(study.periods) > 1:
            self.notes.append(Message("calculators.periods_together", periods=len(study.periods)))
        return Study((study.periods[period - 1],)) if period else study

    def survival(
        self, zones: Sequence[str], months: Sequence[float]
    ) -> tuple[SurvivalEstimate, dict[str, SurvivalEstimate]]:
        """Of all the dogs, and of each group. With `months`, each occasion of a single period is a period."""
        parts = [read_study(own) for _, own in by_zone(self._study_rows(zones))]
        parts = [part.by_occasion if months and len(part.periods) == 1 else part for part in parts]
        return survival(parts, months), survival_by_group(parts, months)

    def blocks(self, totals: Mapping[str, float]) -> BlockSurvey:
        return read_blocks(self._chosen(block_rounds(self.records("blocks"))), totals)

    def households(self, totals: Mapping[str, float]) -> HouseholdSample:
        return read_households(self._chosen(rounds(self.records("households"), split_dates=False)), totals)

    def records(self, kind: str) -> pl.DataFrame:
        """A row that cannot be read stops the calculation, since leaving it out would bias the result."""
        name = self.path.name
        try:
            batch = batch_of(self.path, KINDS[kind], Workspace.open(self.workspace) if self.workspace else None)
        except RefusedFileError as error:
            raise RefusedFileError(Message("calculators.file_refused", file=name, reason=error.message)) from None
        problems = batch.problems.sort(pl.col("severity") == "warning", maintain_order=True).head(_MOST_SHOWN)
        for line in describe(problems.with_columns(file=pl.lit(name))):
            self.warn(line)
        if batch.rows_set_aside:
            raise EarnotchError(Message("calculators.unreadable_rows", file=name, rows=batch.rows_set_aside))
        if batch.rows.is_empty():
            raise EarnotchError(Message("calculators.no_records", file=name))
        if batch.places["city_key"].n_unique() > 1:
            raise UsageError(Message("calculators.several_cities", file=name))
        zones = batch.places["zone_name"].gather(batch.rows["spelling"])
        return batch.rows.with_columns(zone=zones, file=pl.lit(f"{kind}/{name}"))

    def _study_rows(self, wanted: Sequence[str]) -> pl.DataFrame:
        rows = self.records("captures")
        zones = {zone_key(name): name for name in rows["zone"].drop_nulls().unique().sort()}
        for zone in wanted:
            if zone_key(zone) not in zones:
                names = list(zones.values()) or "none"
                raise UsageError(Message("calculators.unknown_zone", file=self.path.name, zone=zone, zones=names))
        if keys := set(map(zone_key, wanted)):
            rows = rows.filter([zone_key(name or "") in keys for name in rows["zone"]])
        elif len(zones) > 1:
            self.notes.append(Message("calculators.zones_together", zones=len(zones)))
        return self._chosen(studies(rows))

    def _chosen(self, surveys: Sequence[Round]) -> pl.DataFrame:
        if not surveys:
            raise EarnotchError(Message("calculators.no_counts"))
        names = [one.label or one.month or "" for one in surveys]
        matching = [
            one
            for one in surveys
            if not self.survey or name_key(self.survey) in (name_key(one.label or ""), name_key(one.month or ""))
        ]
        if not matching:
            raise UsageError(Message("calculators.unknown_survey", survey=self.survey, surveys=names))
        if len(matching) > 1:
            self.notes.append(Message("calculators.last_survey", surveys=names))
        return matching[-1].rows


def block_change(files: Sequence[SurveyFile], totals: Mapping[str, float]) -> BlockChange:
    surveys = [survey for file in files for survey in block_rounds(file.records("blocks"))]
    if len(surveys) != 2:
        raise UsageError(Message("calculators.not_two_surveys", found=len(surveys)))
    first, second = (read_blocks(survey.rows, totals) for survey in surveys)
    return first.change_to(second)


def plot_marked_shares(result: SeriesEstimate, path: Path) -> None:
    from earnotch.reports.charts.surveys import marked_shares

    marked_shares(result).save(path)


def sample_areas(
    boundaries: Path,
    design: str,
    size: int | None,
    seed: int,
    name_property: str | None,
    stratum: str | None,
    stages: Sequence[tuple[str, int]],
) -> tuple[list[Area], Sample, list[Message]]:
    """Every area, those drawn, and anything that their user should know."""
    areas = read_areas(boundaries, name_property, stratum, [name for name, _ in stages])
    return areas, *draw_areas(areas, design, size, [count for _, count in stages], seed)


def write_sample(areas: Sequence[Area], sample: Sample, title: str, stem: Path) -> Message:
    """A list to fill in, and a map to take into the field."""
    from earnotch.reports.charts.surveys import sample_map

    stem = stem.with_suffix("") if stem.suffix.lower() in (".csv", ".png") else stem
    table, picture = Path(f"{stem}.csv"), Path(f"{stem}.png")
    if table.exists():
        raise UsageError(Message("calculators.sample_exists", file=table))
    table.write_bytes(as_text(sample_list(areas, sample)).write_csv().encode())
    sample_map(areas, sample, title).save(picture)
    return Message("calculators.wrote", files=(table, picture))
