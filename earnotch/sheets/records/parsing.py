"""A matched table to valid records, with a reason for every row that is not one."""

from dataclasses import dataclass, field, replace

import polars as pl

from earnotch.core.names import words
from earnotch.messages import Message, sentences
from earnotch.messages.problems import problem_table
from earnotch.messages.questions import Question
from earnotch.readers.grid import ROW
from earnotch.schemas.inputs.kind import Kind, phrases
from earnotch.settings.inputs import Layout
from earnotch.sheets.records import doubts, periods
from earnotch.sheets.records.field_texts import FieldTexts
from earnotch.sheets.records.periods import LAST_DAY
from earnotch.sheets.shaping.headers import Match
from earnotch.values.columns import parse_column
from earnotch.values.identities import has_repeats, placeholders, why_not_identities
from earnotch.values.parsed import DTYPES, Conventions, Parsed
from earnotch.values.species import says_cat

_BREED = phrases("breed, animal breed, primary breed, raza, raça, порода, type, tipo, kind, animal, description")
_SUBMITTED = ("SubmissionDate", "_submission_time", "_submission__submission_time", "uploaded_at", "created_at")


@dataclass(frozen=True)
class Records:
    """`rows` has the kind's columns, with `row`, `latitude` and `longitude`."""

    rows: pl.DataFrame
    problems: pl.DataFrame
    settings_used: set[str]
    questions: list[Question] = field(default_factory=list)


def parse_records(match: Match, kind: Kind, layout: Layout, conventions: Conventions, file: str) -> Records:
    sheet = FieldTexts(match, layout, file)
    rows, columns = _parse(sheet, conventions)
    rows = every_row = _dogs_only(sheet, rows, {name for name in columns if columns[name].faults})
    _report_faults(sheet, rows, columns)
    _report_overflow(sheet, rows)
    has_periods = LAST_DAY in rows.columns
    if has_periods and not kind.spread:
        rows = periods.dated_midway(sheet, rows)
    rows = doubts.without_addresses(sheet, sheet.drop(rows, sheet.set_aside))
    repeating = [ids for ids in kind.identities if ids[0] in sheet.text and has_repeats(rows[ids[0]])]
    if "dog_id" in sheet.text and "procedure" in sheet.fields:
        rows = _without_tokens(sheet, rows, any("dog_id" in ids for ids in repeating))
    sheet.validate(rows, match.shape.columns)
    for rule in match.shape.rules:
        sheet.report(rows.filter(rule.is_broken), rule.field, rule.message, rule.is_fatal)
    rows = sheet.drop(rows, sheet.set_aside)
    for identity in repeating:
        rows = _without_repeats(sheet, rows, identity, kind.issuer)
    records = match.shape.finish(rows)
    sheet.validate(records, kind.schema.columns)
    records = sheet.drop(records, sheet.set_aside)
    if kind.spread and (has_periods or records["is_month"].any()):
        records = records if has_periods else records.with_columns(pl.lit(None, pl.Date).alias(LAST_DAY))
        records = periods.spread(periods.without_summaries(sheet, records, kind), kind)
    if sheet.set_aside:
        doubts.ask_about_lost_totals(sheet, every_row.filter(pl.col("index").is_in(sheet.set_aside)), records, kind)
    problems = pl.concat([problem_table(), *sheet.problems])
    return Records(
        records.select(ROW, *kind.columns, "latitude", "longitude"),
        problems.sort("row", maintain_order=True) if sheet.problems else problems,
        {name for parsed in columns.values() for name in parsed.settings_used},
        sheet.questions,
    )


def _parse(sheet: FieldTexts, conventions: Conventions) -> tuple[pl.DataFrame, dict[str, Parsed]]:
    columns: dict[str, Parsed] = {}
    values: dict[str, pl.Series | pl.Expr] = {"is_month": pl.lit(False)}
    for name, declared in sheet.fields.items():
        if name not in sheet.text:
            values[name] = pl.lit(None, DTYPES[declared.type])
            continue
        text = sheet.text[name]
        parsed = columns[name] = parse_column(text, declared, conventions, sheet.header(name))
        values[name] = parsed.values
        for note in parsed.notes:
            sheet.note(name, note)
        for question in parsed.questions:
            sheet.ask(question)
        if name == "date":
            conventions = replace(conventions, date_order=parsed.order)  # The other dates follow this column.
            if parsed.months:
                values["is_month"] = text.is_in(parsed.months).fill_null(False)
            if parsed.periods:
                last_days = {period: last for period, (_, last) in parsed.periods.items()}
                values[LAST_DAY] = text.replace_strict(last_days, default=None, return_dtype=pl.Date)
    return sheet.cells.select(ROW).with_row_index("index").with_columns(**values), columns


def _dogs_only(sheet: FieldTexts, rows: pl.DataFrame, faulty: set[str]) -> pl.DataFrame:
    is_other, name = rows["species"].eq_missing("other"), "species"
    breeds = {header: sheet.cells[column] for column, header in sheet.match.unread.items() if words(header) in _BREED}
    for header, cells in (breeds | {name: sheet.text[name] for name in faulty & {"sex", "procedure"}}).items():
        if (is_cat := says_cat(cells).gather(rows["index"])).any():
            is_other, name = is_other | is_cat, header
    if not is_other.any():
        return rows
    sheet.note(name, Message("sheets.rows_of_other_animals", rows=is_other.sum()), "other_species")
    # A walk or a household with only cats still had no dogs.
    effort = [name for name in ("route", "household_id") if name in sheet.text and sheet.text.keys() & {"km", "dogs"}]
    counts = [name for name, declared in sheet.fields.items() if declared.type == "count" and name != "people"]
    if not effort:
        return rows.filter(~is_other)
    visit = pl.struct("date", "city", "zone", *effort)
    stands_alone = pl.col("is_other").all().over(visit) & visit.is_first_distinct()
    return (
        rows.with_columns(is_other=is_other)
        .filter(~pl.col("is_other") | stands_alone)
        .with_columns(
            pl.when("is_other").then(0).otherwise(name).alias(name)
            for name in counts
            if name in sheet.text or name == "count"
        )
    )


def _without_tokens(sheet: FieldTexts, rows: pl.DataFrame, may_repeat: bool) -> pl.DataFrame:
    if may_repeat and (shared := placeholders(rows)):
        sheet.note("dog_id", Message("sheets.placeholder_for_id", text=min(shared)))
        rows = rows.with_columns(pl.col("dog_id").replace(shared, None))
    reason = why_not_identities(rows, sheet.header("dog_id"), may_repeat)
    if reason is None or sheet.layout.read_as.get(sheet.header("dog_id")) == "dog_id":
        return rows
    sheet.note("dog_id", sentences(reason, Message("sheets.if_they_are_ids", header=sheet.header("dog_id"))))
    return rows.with_columns(dog_id=pl.lit(None, pl.String))


def _report_faults(sheet: FieldTexts, rows: pl.DataFrame, columns: dict[str, Parsed]) -> None:
    for name, parsed in columns.items():
        if parsed.faults:
            declared = sheet.fields[name]
            texts = sheet.text[name].gather(rows["index"])
            is_faulty = texts.is_in(list(parsed.faults))
            sheet.report(rows.filter(is_faulty), name, parsed.faults, declared.is_essential, declared.if_unreadable)
            if declared.decides_count:
                doubts.ask_about_words(sheet, declared, texts.filter(is_faulty), rows.height)
    if ("date",) in sheet.match.shape.needs and sheet.text["date"].has_nulls():
        is_blank = sheet.text["date"].is_null().gather(rows["index"])
        sheet.report(rows.filter(is_blank), "date", Message("cells.no_date"), is_fatal=True)


def _report_overflow(sheet: FieldTexts, rows: pl.DataFrame) -> None:
    """An unquoted comma, as in 1,234, pushes the rest of its row out of line."""
    table = sheet.match.table
    if table.source.is_workbook or table.is_export:
        return
    last = max((int(column) for column in table.headers if column.isdigit()), default=-2)
    beyond = str(last + 1)
    if beyond in sheet.cells.columns and 0 < sheet.cells[beyond].count() < sheet.cells.height:
        extra = sheet.cells[beyond].gather(rows["index"])
        is_shifted = extra.str.contains(r"^\d+$") & (str(last) in sheet.match.columns.values())
        sheet.report(rows.filter(is_shifted), "date", Message("cells.row_shifted"), is_fatal=True)
        sheet.report(rows.filter(~is_shifted), "date", Message("cells.extra_cells"), is_fatal=False)


def _without_repeats(
    sheet: FieldTexts, rows: pl.DataFrame, identity: tuple[str, ...], issuer: str | None
) -> pl.DataFrame:
    """Of the rows that share an ID, the last submitted counts, or else the lowest."""
    name, table = identity[0], sheet.match.table
    times = [column for column in map(table.find, _SUBMITTED) if column and table.is_export]
    order = rows.sort(sheet.cells[times[0]].gather(rows["index"]), maintain_order=True) if times else rows
    apart = [issuer] if issuer else []
    if name != "record_id" and "sex" in sheet.text and not times and not rows["sex"].has_nulls():
        apart.append("sex")  # A female and a male are two dogs, whatever their tags say.
    is_earlier = pl.col(name).is_not_null() & ~pl.struct("city", *identity, *apart).is_last_distinct()
    if name != "record_id" and "count" in rows.columns:
        is_earlier &= pl.col("count").fill_null(1) == 1
    earlier = order.filter(is_earlier)
    fault = Message("cells.again_in_later_submission" if times else "cells.again_lower_down")
    sheet.report(earlier, name, fault, is_fatal=False)
    return sheet.drop(rows, set(earlier["index"]))
