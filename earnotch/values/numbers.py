"""Numbers with any usual decimal mark and digit grouping, and counts with words."""

import re
from collections.abc import Iterable

from earnotch.core.names import plain_digits, words
from earnotch.schemas.inputs import common
from earnotch.schemas.inputs.lexicon import translated

TICKS = frozenset("✓✔√☑✅üþxX\uf0fc\uf0fe")
"""The Wingdings font draws ü and þ as ticks."""
_NUMBER_WORDS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_OF_DOGS = frozenset((*translated("nos, dog", "values"), *common.SEXES))
_OTHERS = frozenset(translated("cat", "values"))
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{2,3}})*{0}\d{{3}}"


def possible_numbers(text: str, decimal: str | None) -> set[float]:
    """What `text` could mean. With no known decimal mark, 1.000 is one or a thousand."""
    text = plain_digits(text).strip("' ").replace("\u2212", "-")
    if re.fullmatch(r"[+-]?" + _GROUPED.format("[ '\u2019]") + r"([.,]\d+)?", text):
        text = re.sub("[ '\u2019]", "", text)
    values = {mark: value for mark in ".," if (value := _read_with(text, mark)) is not None}
    return {values[decimal]} if decimal in values else set(values.values())


def evident_decimal(texts: Iterable[str]) -> str | None:
    """The mark shown by values that can be read only one way, such as 2,5."""
    marks = set()
    for text in texts:
        readable = [mark for mark in ".," if _read_with(plain_digits(text), mark) is not None]
        marks.update(readable if len(readable) == 1 else [])
    return marks.pop() if len(marks) == 1 else None


def _read_with(text: str, decimal: str) -> float | None:
    group = "," if decimal == "." else "."
    whole = rf"(?:\d{{1,15}}|{_GROUPED.format(re.escape(group))})"
    point = re.escape(decimal)
    if not re.fullmatch(rf"[+-]?(?:{whole}(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d\d?)?", text):
        return None
    return float(text.replace(group, "").replace(decimal, "."))


def count_in(text: str) -> int | None:
    """The dogs in a cell such as "40", "Nil", a tick, "40 nos", "17M+14F" or "12 dogs, 3 cats"."""
    if (numbers := {number for number in possible_numbers(text, None) if number.is_integer()}) and len(numbers) == 1:
        return int(numbers.pop())
    word = words(text)
    if word in ("f", "t", "s"):
        return None  # Initials of much else than false, true and sí.
    if text.strip("\ufe0f") in TICKS or word in common.YES:
        return 1
    if word in common.NO or not text.strip("-\u2013\u2014✗✘×❌"):
        return 0
    text = plain_digits(text).casefold()
    if within := re.fullmatch(r"([^(=]+)[(=]([^()=]+)\)?", text):
        whole, parts = map(_added_up, within.groups())
        return whole if whole == parts else None
    return _NUMBER_WORDS.index(word) if word in _NUMBER_WORDS else _added_up(text)


def _added_up(text: str) -> int | None:
    """Each number must be labelled as dogs or as other animals, unless plus signs join bare ones."""
    text = re.sub(r"(?<=\d),(?=\d{3}\b)", "", text).strip(" =*~")
    if len(text) > 80 or re.search(r"\d[.,/:-]\d|^-|%", text):
        return None
    labels = [words(label).removesuffix(" and").split() for label in re.split(r"\d+", text)]
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    if len(numbers) > 1 and labels[0] and labels[-1]:
        return None
    labels = [labels[0] + labels[-1]] if len(numbers) == 1 else labels[:-1] if labels[0] else labels[1:]
    if not numbers or any(word not in _OF_DOGS and word not in _OTHERS for label in labels for word in label):
        return None
    is_bare_sum = re.fullmatch(r"\d+( ?\+ ?\d+)*", text)
    if not is_bare_sum and not all(labels):
        return None
    dogs = [(number, label) for number, label in zip(numbers, labels, strict=True) if _OTHERS.isdisjoint(label)]
    if len(dogs) > 1 and not is_bare_sum and any(common.SEXES.keys().isdisjoint(label) for _, label in dogs):
        return None  # As in "40 dogs, 22 females", where one number may hold the other.
    return sum(number for number, _ in dogs)
