"""Questions about parsed rows whose answer could change the number of dogs."""

import polars as pl

from earnotch.messages.questions import Choice, Question, said
from earnotch.schemas.inputs.kind import Field, Kind
from earnotch.settings.inputs import NOTHING
from earnotch.sheets.records.field_texts import FieldTexts
from earnotch.values.numbers import count_in

MOST_ZONES = 500
_MOST_QUESTIONS = 4
_TELLING_SHARE = 0.02
_MANY_DOGS = 10
_MEANINGS = {
    "released": said("The dog was released"),
    "died": said("The dog died"),
    "euthanised": said("The dog was euthanised"),
    "adopted": said("The dog was adopted"),
    "held": said("The dog was kept"),
    "sterilised": said("The dog was sterilised"),
    "vaccinated": said("The dog was only vaccinated"),
    "recaptured": said("The dog was notched already"),
    "dog": said("A dog"),
    "other": said("Another animal"),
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
            choices.append(Choice(said("This column is about something else"), {"read_as": {header: NOTHING}}))
        message = said(
            '"{text}", in {count} of its rows, was not understood. What does it mean?',
            text=text[:60],
            count=f"{count:,}",
        )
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
        text = said(
            "This row was set aside. Such rows may hold {lost} dogs, beside the {kept} that were read. Correct or "
            "delete them, and upload the file again.",
            lost=f"{sizes.sum():,.0f}",
            kept=f"{kept:,}",
        )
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
        Choice(said("They are not zones"), {"read_as": {header: NOTHING}}),
        Choice(said("Each is a zone"), {"read_as": {header: "zone"}}),
    )
    text = said(
        "It names {count} zones in one city, as a column of addresses would. They were not read.", count=f"{most:,}"
    )
    sheet.ask(Question(text, choices, column=header))
    return rows.with_columns(zone=pl.lit(None, pl.String))
