"""One column of text to typed values."""

import re
import unicodedata
from dataclasses import replace
from typing import Any

import polars as pl

from earnotch.core.names import closest, words
from earnotch.messages import Message
from earnotch.messages.questions import Choice, Question
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.kind import Field
from earnotch.schemas.inputs.lexicon import translated
from earnotch.values.ages import months_old, usual_unit
from earnotch.values.date_columns import parse_dates
from earnotch.values.identities import parse_ids
from earnotch.values.numbers import TICKS, count_in, evident_decimal, possible_numbers
from earnotch.values.parsed import Conventions, Parsed, UnreadableError, is_missing, read_each

_NIL = translated("nil", "values")
_CATS = frozenset(translated("cat", "values"))
_CROSSES = frozenset("✗✘×❌☒")
_NEGATIONS = frozenset(translated("without, never, be, for, or, already, previously, prior", "values"))


def parse_column(text: pl.Series, field: Field, conventions: Conventions, header: str) -> Parsed:
    if field.type == "id":
        return parse_ids(text, field)
    if field.type == "date":
        return parse_dates(text, field, conventions, header)
    if field.type in ("count", "flag") or field.yes_and_no:
        text = _with_crosses(text)
    if field.type in ("count", "number"):
        return _parse_numbers(text, field, conventions.decimal)
    distinct = text.unique().drop_nulls().to_list()
    if field.type == "text":
        return read_each(text, distinct, field, lambda value: _text(value, field))
    if field.type == "flag":
        parsed = read_each(text, distinct, field, lambda value: _flag(value, field))
        return _with_blanks_as_no(parsed, text, field, header, True, False)
    unit = usual_unit(header, distinct) if field.months_below else 0
    parsed = read_each(text, distinct, field, lambda value: _choice(value, field, unit))
    return _with_blanks_as_no(parsed, text, field, header, *field.yes_and_no) if field.yes_and_no else parsed


def _with_crosses(text: pl.Series) -> pl.Series:
    """An X alone is a tick. Beside ticks, yeses or real numbers it is a cross."""
    if not text.is_in(["x", "X"]).any():
        return text
    others = [value for value in text.unique().drop_nulls() if value not in ("x", "X")]
    ones = [count_in(value) or 0 for value in others if value != "1"]
    return text.replace(["x", "X"], "✗") if any(ones) else text


def _with_blanks_as_no(parsed: Parsed, text: pl.Series, field: Field, header: str, yes: Any, no: Any) -> Parsed:
    """A column that never says no was filled in only for yes. The reverse is too rare to assume."""
    is_blank = text.is_null() | text.is_in(["-", "--", "\u2013", "\u2014"])
    if not is_blank.any():
        return parsed
    has_yes, has_no = ((parsed.values == answer).any() for answer in (yes, no))
    if has_yes and not has_no:
        note = Message("sheets.blanks_read_as_no", cells=is_blank.sum())
        return replace(parsed, values=parsed.values.set(is_blank, no), notes=[note] * field.is_essential)
    if has_no and not has_yes and field.is_essential:
        labels = {
            "yes": Message("answers.blanks_mean_yes"),
            "no": Message("answers.blanks_mean_no"),
            "unknown": Message("answers.blanks_not_known"),
        }
        choices = tuple(Choice(label, {"constants": {field.name: word}}) for word, label in labels.items())
        question = Question(Message("questions.meaning_of_blanks"), choices, column=header)
        return replace(parsed, questions=[question])
    return parsed


def _parse_numbers(text: pl.Series, field: Field, decimal: str | None) -> Parsed:
    """Coordinates seldom repeat, so those that can mean only one thing are read in bulk."""
    exact = None
    if field.type == "number":
        exact = text.str.extract(r"^-?[0-9]+\.[0-9]{4,}$", 0).cast(pl.Float64)
        exact = exact.set(~exact.is_between(*field.bounds), None)
        text, decimal = text.set(exact.is_not_null(), None), decimal or ("." if exact.count() else None)
    distinct = text.unique().drop_nulls().to_list()
    decimal = decimal or evident_decimal(value for value in distinct if not value.isdigit())
    if all(map(is_missing, distinct)):
        field = replace(field, allows_missing=True)  # The column is not in use.
    parsed = read_each(text, distinct, field, lambda value: _number(value, field, decimal))
    return parsed if exact is None else replace(parsed, values=exact.fill_null(parsed.values))


def _text(value: str, field: Field) -> str | None:
    if is_missing(value):
        return None
    if len(value) > field.longest:
        raise UnreadableError(Message("cells.too_long", most=field.longest))
    value = re.sub(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f]", " ", unicodedata.normalize("NFC", value))
    # Number columns with gaps are often exported as 12.0.
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(value.split())) or None


def _is_tick(value: str) -> bool:
    return value.strip("\ufe0f") in TICKS


def _flag(value: str, field: Field) -> bool | None:
    word, name = words(value), words(field.name)
    if word in (*common.YES, name, "present") or _is_tick(value):
        return True
    if word in (*common.NO, f"not {name}", f"non {name}", "absent", "none") or value in _CROSSES:
        return False
    if is_missing(value) or word in common.UNKNOWN:
        return None
    raise UnreadableError(Message("cells.not_yes_or_no"))


def _choice(value: str, field: Field, unit: float) -> str | None:
    word = words(value) or {"♀": "female", "♂": "male"}.get(value, "")
    if word in field.choices:
        return field.choices[word]
    if field.yes_and_no and (_is_tick(value) or value in _CROSSES):
        return field.yes_and_no[value in _CROSSES]
    if field.months_below and (months := months_old(value, unit)) is not None:
        return next(choice for choice, limit in field.months_below.items() if months < limit)
    parts = word.split()
    meanings = {field.choices[part] for part in parts if part in field.choices and len(part) > 1}
    meanings -= {field.includes.get(meaning) for meaning in meanings}
    is_of_cat = field is not common.SPECIES and not _CATS.isdisjoint(parts)
    if len(meanings) == 1 and field.reads_phrases and _NEGATIONS.isdisjoint(parts) and not is_of_cat:
        return meanings.pop()
    if is_missing(value) or word in common.UNKNOWN:
        return None
    if close := closest(word, field.choices, 0.8):
        hint = Message("cells.did_you_mean", choice=field.choices[close])
    else:
        hint = Message("cells.use_a_choice", choices=dict.fromkeys(field.choices.values()))
    raise UnreadableError(
        Message("cells.unknown_choice", field=field.name, label=field.label or words(field.name), hint=hint)
    )


def _number(value: str, field: Field, decimal: str | None) -> float | None:
    is_count = field.type == "count"
    if len(value) < 10 and value.isascii() and value.isdigit() and field.bounds[0] <= int(value) <= field.bounds[1]:
        return int(value) if is_count else float(value)
    if is_count and (words(value) in _NIL or not value.strip("-\u2013\u2014")):
        return 0
    if is_missing(value) and (field.allows_missing or not field.is_essential):
        return None
    value = re.sub(r"(?i) ?km$", "", value) if field.name == "km" else value
    hint = Message("cells.decimal_mark") if len(possible_numbers(value, None)) > 1 else None
    numbers = {number for number in possible_numbers(value, decimal) if number.is_integer() or not is_count}
    if not numbers and is_count and (count := count_in(value)) is not None:
        numbers = {count}
    if not numbers:
        raise UnreadableError(Message("cells.not_whole", hint=hint) if is_count else Message("cells.not_a_number"))
    low, high = field.bounds
    numbers = {number for number in numbers if low <= number <= high}
    if not numbers:
        raise UnreadableError(Message("cells.out_of_bounds", low=low, high=high, hint=hint))
    if len(numbers) > 1:
        raise UnreadableError(Message("cells.two_numbers"))
    return int(numbers.pop()) if is_count else numbers.pop()
