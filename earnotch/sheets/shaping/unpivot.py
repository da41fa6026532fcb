"""Turning columns into rows, and rows into columns."""

from typing import NamedTuple

import polars as pl

from earnotch.messages import Message, listed
from earnotch.messages.questions import Choice
from earnotch.readers.grid import ROW
from earnotch.settings.inputs import Layout
from earnotch.sheets.shaping.cell_text import are_dates
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.headers import HeaderScore
from earnotch.sheets.shaping.keywords import STAGES, keywords_of

_MOST_MEASURES = 20


class Across(NamedTuple):
    """What the header of a column of numbers says."""

    keys: dict[str, str]
    """Some of `year`, `month`, `day`, `date` and `zone`."""
    measure: tuple[str, ...]
    """The rest of it, such as "Male"."""


Spread = dict[str, Across]


def unpivot_columns(draft: Draft, spread: Spread) -> None:
    """One row for each row and set of keys. Each number keeps the header that it stood under."""
    made = {
        measure: f"turned {draft.cells.width} {i}"
        for i, measure in enumerate(dict.fromkeys(own.measure for own in spread.values()))
    }
    kept = [column for column in draft.cells.columns if column not in spread]
    groups = _groups(draft, spread)
    parts = [
        _part(draft, kept, dict(keys), {made[measure]: c for measure, c in group.items()})
        for keys, group in groups.items()
    ]
    headers = {column: header for column, header in draft.table.headers.items() if column in kept}
    for measure, column in made.items():
        draft.levels[column] = measure or (draft.count_field or "number",)
        headers[column] = " ".join(draft.levels[column])
        draft.origins[column] = draft.sources(source for source, own in spread.items() if own.measure == measure)
    draft.reshape(headers, pl.concat(parts, how="diagonal").sort(ROW, maintain_order=True))
    for key in dict.fromkeys(key for own in spread.values() for key in own.keys):
        draft.make(key, pl.col(f"across {key}"))
    draft.recognise()
    draft.plain = made.get(())
    if draft.plain and draft.layout.columns and draft.count_field:
        draft.pin(draft.count_field, draft.plain)


def _groups(draft: Draft, spread: Spread) -> dict[tuple[tuple[str, str], ...], dict[tuple[str, ...], str]]:
    """For each set of keys, the column of each measure."""
    groups: dict[tuple[tuple[str, str], ...], dict[tuple[str, ...], str]] = {}
    for column, (keys, measure) in spread.items():
        if groups.setdefault(tuple(keys.items()), {}).setdefault(measure, column) != column:
            draft.stop(
                Message("questions.same_header_twice", names=listed([" ".join(draft.levels[column])])),
                Choice(Message("answers.leave_out_second"), draft.ignoring([column])),
                column=column,
            )
    return groups


def _part(draft: Draft, kept: list[str], keys: dict[str, str], columns: dict[str, str]) -> pl.DataFrame:
    merged = draft.table.source.merged
    part = draft.cells.select(
        *kept,
        **{made: pl.when(~pl.col(ROW).is_in(merged.get(column, []))).then(column) for made, column in columns.items()},
        **{f"{made} header": pl.lit(draft.header(column)) for made, column in columns.items()},
        **{f"across {key}": pl.lit(text) for key, text in keys.items()},
    )
    if "day" in keys:  # A sheet has 31 days for every month.
        part = part.filter(~(draft.matrix(list(columns.values())) == 0).all(axis=1))
    return part.filter(pl.any_horizontal(pl.col(*columns).is_not_null()))


def measures_down(draft: Draft) -> str | None:
    """The column that names what each row counts, as "Caught", "Sterilised" and "Released" do."""
    if draft.lists_dogs or not (draft.is_wide or len(draft.count_columns) == 1):
        return None
    for column in draft.label_columns:
        field = draft.fields.get(column)
        if (field and (field.type != "choice" or draft.layout.columns)) or len(draft.distinct(column)) > _MOST_MEASURES:
            continue
        labels = [label for label in draft.distinct(column) if not keywords_of(label).is_only("total")]
        stages = {keywords_of(label).stage for label in labels}
        counts_twice = len(stages) > 1 and ("caught" in stages or {"sterilised", "released"} <= stages)
        if (counts_twice or not field) and _are_measures(draft, labels):
            return column
    return None


def _are_measures(draft: Draft, labels: list[str]) -> bool:
    score = HeaderScore(draft.kind, Layout(files="*"))
    known = [
        label for label in labels if keywords_of(label).has(*STAGES, "female", "male", "dog", "cat") or score([label])
    ]
    return len(known) * 2 >= len(labels) > 0


def unpivot_measures(draft: Draft, column: str) -> None:
    """One column for each label of `column`. A label that comes again under the same keys starts another row."""
    values = draft.count_columns
    keys = [c for c in draft.open_columns if c != column and c not in values and _is_key(draft, c)]
    keys += [c for c in draft.cells.columns if c.startswith("above ")]
    cells = draft.cells.drop_nulls(column).with_columns(turn=pl.int_range(pl.len()).over(column, *keys))
    headers = {key: header for key, header in draft.table.headers.items() if key in keys}
    picks: dict[str, pl.Expr] = {}
    for label in cells[column].unique(maintain_order=True):
        for value in values:
            made = f"measure {len(picks)}"
            picks[made] = pl.col(value).filter(pl.col(column) == label).first()
            is_tally = value in draft.fields and draft.fields[value].name in ("marked", "unmarked")
            is_telling = value != draft.plain and (len(values) > 1 or draft.keywords(value).stage or is_tally)
            draft.levels[made] = (*(draft.levels[value] if is_telling else ()), " ".join(label.split()))
            headers[made], draft.origins[made] = " ".join(draft.levels[made]), draft.sources([value])
    draft.spent[column] = "header"
    draft.reshape(headers, cells.group_by(*keys, "turn", maintain_order=True).agg(pl.first(ROW), **picks).drop("turn"))
    draft.recognise()


def _is_key(draft: Draft, column: str) -> bool:
    return draft.is_pinned(column) or column in draft.label_columns or are_dates(draft.sample(column))
