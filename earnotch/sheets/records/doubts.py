"""Questions about parsed rows whose answer could change the number of dogs."""

import polars as pl

from earnotch.messages import Message
from earnotch.messages.questions import Choice, Question
from earnotch.schemas.inputs.kind import Field, Kind
from earnotch.settings.inputs import NOTHING
from earnotch.sheets.records.field_texts import FieldTexts
from earnotch.values.numbers import count_in

MOST_ZONES = 500
_MOST_QUESTIONS = 4
_TELLING_SHARE = 0.02
_MANY_DOGS = 10
_MEANINGS = {
    "released": Message("answers.released"),
    "died": Message("answers.died"),
    "euthanised": Message("answers.euthanised"),
    "adopted": Message("answers.adopted"),
    "held": Message("answers.held"),
    "sterilised": Message("answers.sterilised"),
    "vaccinated": Message("answers.vaccinated"),
    "recaptured": Message("answers.recaptured"),
    "dog": Message("answers.dog"),
    "other": Message("answers.other_animal"),
}


def ask_about_words(sheet: FieldTexts, field: Field, unknown: pl.Series, rows: int) -> None:
    """An outcome or a species that is not understood may be no released dog. A rare slip is only warned of."""
    if len(unknown) < _TELLING_SHARE * rows:
        return
    tally = unknown.alias("text").value_counts().sort("count", "text", descending=[True, False])
    given = sheet.layout.values.get(field.name, {})
    header = sheet.header(field.name)
    for text, count in tally.head(_MOST_QUESTIONS).iter_rows():
        meanings = dict.fromkeys(field.choices.values())
        choices = [Choice(_MEANINGS[name], {"values": {field.name: given | {text: name}}}) for name in meanings]
        if not sheet.layout.columns:
            choices.append(Choice(Message("answers.about_something_else"), {"read_as": {header: NOTHING}}))
        message = Message("questions.word_not_understood", text=text[:60], rows=count)
        sheet.ask(Question(message, tuple(choices), column=header))


def ask_about_lost_totals(sheet: FieldTexts, lost: pl.DataFrame, records: pl.DataFrame, kind: Kind) -> None:
    """One row of a table of totals can hold a whole year's dogs."""
    names = [name for name in ("count", "bites", "females", "males") if name in sheet.text]
    if not (kind.spread or "count" in kind.columns) or not names or lost.is_empty() or records.is_empty():
        return
    kept = records.select(kind.dogs.sum()).item()
    usual = kept / records["index"].n_unique()
    cells = pl.DataFrame({name: sheet.text[name].gather(lost["index"]) for name in names}).iter_rows()
    counts = ([usual if (n := count_in(text)) is None else n for text in row if text] for row in cells)
    sizes = pl.Series([max(row, default=0) for row in counts], dtype=pl.Float64, strict=False)
    if sizes.sum() >= max(_MANY_DOGS, _TELLING_SHARE * kept) and (sizes > 1).any():
        text = Message("questions.totals_set_aside", lost=sizes.sum(), kept=kept)
        sheet.ask_about_row(lost[sizes.arg_max() or 0], text)


def without_addresses(sheet: FieldTexts, rows: pl.DataFrame) -> pl.DataFrame:
    """Zones by the thousand are addresses or the like, and would make a report of as many lines."""
    header = sheet.header("zone")
    if rows.height <= MOST_ZONES or "zone" not in sheet.text or sheet.layout.read_as.get(header) == "zone":
        return rows
    if rows["zone"].n_unique() <= MOST_ZONES:
        return rows
    most = rows.group_by("city").agg(pl.col("zone").n_unique())["zone"].max()
    if not isinstance(most, int) or most <= MOST_ZONES:
        return rows
    choices = (
        Choice(Message("answers.not_zones"), {"read_as": {header: NOTHING}}),
        Choice(Message("answers.each_is_a_zone"), {"read_as": {header: "zone"}}),
    )
    text = Message("questions.too_many_zones", zones=most)
    sheet.ask(Question(text, choices, column=header))
    return rows.with_columns(zone=pl.lit(None, pl.String))
