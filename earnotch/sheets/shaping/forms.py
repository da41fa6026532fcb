"""The tables to read from a form's export: every part of it that holds dogs, each with its date and place."""

import re
from dataclasses import dataclass, replace

import polars as pl

from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.readers.grid import ROW, Table
from earnotch.schemas.inputs.kind import Field, Kind
from earnotch.schemas.inputs.sighting_fields import TALLIES
from earnotch.settings.inputs import NOTHING, Layout
from earnotch.sheets.shaping.cell_text import are_numbers
from earnotch.sheets.shaping.draft import Draft, leaving_out
from earnotch.sheets.shaping.exports import Form, answers, bare_name, forms_in
from earnotch.sheets.shaping.form_repeats import INHERITED, folded, joined
from earnotch.sheets.shaping.form_versions import with_versions_merged
from earnotch.sheets.shaping.headers import DOGS_IN_ROW, column_named, likely_fields

_OF_A_DOG = {"dog_id", "sex", "age", "procedure", "outcome", "category", "marked", "history"}
_OF_ITS_HEALTH = {"body_condition", "skin_condition", "lame", "owned"}
_SELDOM_LISTED = ("pups", "lactating", "unknown")
_TALLIES = (*TALLIES, "females", "males")
_MAY_COUNT = re.compile(r"dog|pup|many|number|count|total", re.IGNORECASE)
_FILE = re.compile(r"\.(jpe?g|png|mp[34]|m4a|amr|3gpp?|wav)\b", re.IGNORECASE)


@dataclass(frozen=True)
class _Beside(Table):
    """Submissions that count dogs themselves, though the form has a repeat for them."""

    may_include: str | None = None
    """The sheet of the repeat whose dogs may be among them."""


def doubt_tallies(draft: Draft) -> None:
    if isinstance(draft.typed, _Beside) and (repeat := draft.typed.may_include) and draft.sheet and not draft.is_kept:
        draft.ask(
            Message("questions.sheets_hold_same_dogs", sheet=repeat),
            leaving_out(draft.sheet),
            leaving_out(repeat),
            Choice(Message("answers.different_dogs"), {"keep_sheets": [draft.sheet]}),
        )


def tables_to_read(tables: list[Table], kind: Kind, layout: Layout) -> list[Table]:
    """Those that are no export are left as they are."""
    reader = _Reader(kind, layout)
    forms = [reader.merged(form) if form.table.is_export else form for form in forms_in(tables)]
    if not kind.reads_repeats:
        return [folded(form) for form in forms]
    return [table for form in forms for table in reader.parts(form, form.table) or [form.table]]


class _Reader:
    def __init__(self, kind: Kind, layout: Layout) -> None:
        self.kind, self.layout = kind, layout

    def merged(self, form: Form) -> Form:
        table = with_versions_merged(form.table, self.kind, self.layout)
        return replace(form, table=table, repeats=tuple(map(self.merged, form.repeats)))

    def fields(self, table: Table) -> dict[str, Field]:
        """By column, for the table's own questions."""
        found = likely_fields(table, {}, self.kind, self.layout)
        declared = {field.name: field for shape in reversed(self.kind.shapes) for field in shape.fields}
        for header, name in self.layout.read_as.items():
            if column := column_named(table, header):
                found.pop(column, None)
                found |= {column: declared[name]} if name in declared else {}
        return {column: found[column] for column in answers(table) if column in found and column not in table.inherited}

    def parts(self, form: Form, table: Table) -> list[Table]:
        """What to read in place of `table`, the form's own with all that it inherits. Empty if it stands alone."""
        fields = self.fields(table) if form.repeats else {}
        is_record = any(map(_tells_of_dogs, fields.values()))
        parts, listed = list[Table](), list[pl.DataFrame]()
        main = None
        for repeat in form.repeats:
            rows = joined(form, table, repeat, _counts(fields))
            nested, own = self.parts(repeat, rows), self.fields(rows)
            if not (nested or any(map(_tells_of_dogs, own.values())) or self._may_hold_dogs(rows, own, is_record)):
                continue
            lists_dogs = _counts(own) or _marks(own)
            # Scores of condition, with no notch beside them or above, are of dogs that were counted elsewhere.
            if nested or lists_dogs or _marks(fields) or not any(one.name in _OF_ITS_HEALTH for one in own.values()):
                listed.append(rows.cells.select(owner=repeat.parent_key, dogs=_sum(_counts(own)).fill_null(1)))
            if lists_dogs and not nested and main is None:
                main = len(parts)
            parts += nested or [rows]
        if not parts:
            return []
        in_repeats = pl.lit(0)
        if listed:
            in_repeats = pl.col(form.key).replace_strict(*pl.concat(listed).group_by("owner").sum(), default=0)
        beside = self._beside(table, fields, in_repeats, parts[main or 0])
        if main is not None and "route" in self.kind.field_names:
            is_dogless = (in_repeats == 0) & ~pl.col(ROW).is_in(beside.cells[ROW].implode())
            parts[main] = self._with_dogless(parts[main], table.cells.filter(is_dogless))
        return [*parts, beside] if beside.cells.height else parts

    def _may_hold_dogs(self, repeat: Table, known: dict[str, Field], is_parent_a_record: bool) -> bool:
        """A repeat that is not understood is read all the same, so that it is asked about."""
        for column in set(answers(repeat)) - repeat.inherited - known.keys():
            header, sample = repeat.headers[column], repeat.cells[column].drop_nulls().head(50).to_list()
            if self.layout.columns or self.layout.read_as.get(header) == NOTHING or any(map(_FILE.search, sample)):
                continue
            if not is_parent_a_record or (_MAY_COUNT.search(bare_name(header)) and are_numbers(sample)):
                return True
        return False

    def _beside(self, table: Table, fields: dict[str, Field], in_repeats: pl.Expr, repeat: Table) -> Table:
        """The submissions that have dogs of their own, rather than the total of those in their repeats."""
        tallies = [column for column in _counts(fields) if fields[column].name in _TALLIES]
        totals = [column for column in _counts(fields) if column not in tallies]
        explained = [column for column in totals if table.cells.filter(_sum([column]) > in_repeats).is_empty()]
        totals = [column for column in totals if column not in explained]
        own_dog = [*_marks(fields), *(column for column, field in fields.items() if field.name == "dog_id")]
        has_more = (_sum(tallies) > 0) & (_sum(tallies) != in_repeats) | (_sum(totals) > in_repeats)
        rows = table.cells.filter(
            pl.any_horizontal(has_more, *(pl.col(column).is_not_null() & (in_repeats == 0) for column in own_dog))
        )
        adults = [column for column in (*tallies, *totals) if fields[column].name not in _SELDOM_LISTED]
        sheet = f"{table.source.sheet} (beside its repeats)"
        beside: Table = _Beside(
            {column: header for column, header in table.headers.items() if column not in explained},
            rows.clear() if sheet in self.layout.skip_sheets else rows,
            replace(table.source, sheet=sheet),
            table.withdrawn,
            is_export=True,
            inherited=table.inherited,
            may_include=repeat.source.sheet if rows.filter(in_repeats > 0, _sum(adults) > 0).height else None,
        )
        for name in ("marked", "unmarked") if tallies and not totals and "unmarked" in self.kind.field_names else ():
            if not any(field.name.startswith(name) for field in fields.values()):
                beside = beside.with_column(name, pl.lit("0"))
        return beside

    def _with_dogless(self, repeat: Table, walks: pl.DataFrame) -> Table:
        """A walk that found no dog has no row in its repeat, and gets one with a count of none."""
        if walks.is_empty():
            return repeat
        fields = self.fields(repeat)
        if not (counts := _counts(fields)):
            repeat = repeat.with_column(DOGS_IN_ROW, pl.lit("1"))
            counts = [str(repeat.find(DOGS_IN_ROW))]
        last = pl.lit(repeat.cells[ROW].max() or 1)
        rows = walks.select(
            (last + 1 + pl.int_range(pl.len())).cast(pl.Int32).alias(ROW),
            *(pl.col(column.removeprefix(INHERITED)).alias(column) for column in repeat.inherited),
            *(pl.lit("0").alias(column) for column in counts),
            *(pl.lit("unknown").alias(column) for column, field in fields.items() if field.name == "category"),
        )
        return replace(repeat, cells=pl.concat([repeat.cells, rows], how="diagonal"))


def _tells_of_dogs(field: Field) -> bool:
    return field.type == "count" or field.name in _OF_A_DOG | _OF_ITS_HEALTH


def _marks(fields: dict[str, Field]) -> list[str]:
    return [
        column for column, field in fields.items() if field.type != "count" and field.name in ("category", "marked")
    ]


def _counts(fields: dict[str, Field]) -> list[str]:
    return [
        column
        for column, field in fields.items()
        if field.type == "count" and field.name in (*_TALLIES, "count", "seen")
    ]


def _sum(columns: list[str]) -> pl.Expr:
    numbers = [pl.col(column).cast(pl.Float64, strict=False) for column in columns] or [pl.lit(None, pl.Float64)]
    return pl.when(pl.any_horizontal(number.is_not_null() for number in numbers)).then(pl.sum_horizontal(numbers))
