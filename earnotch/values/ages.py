"""Ages given as numbers: "2 yrs", "1 yr 6 m", "2-3 years", "<1"."""

import re
from collections.abc import Iterable

from earnotch.core.names import plain_digits, words
from earnotch.schemas.inputs.lexicon import translated

_MONTHS_IN = {
    word: months
    for unit, months in (("years", 12), ("months", 1), ("weeks", 12 / 52), ("days", 12 / 365))
    for word in translated(unit, "values")
}
_AMOUNT = re.compile(r"(\d{1,3}(?:[.,]\d+)?)(?: ?(?:-|\u2013|to) ?(\d{1,3}(?:[.,]\d+)?))?\+? ?([^\d\s.,+()]*)")
_OLDEST_DOG = 25


def usual_unit(header: str, values: Iterable[str]) -> float:
    """The months that a bare 1 stands for: years, unless the header says otherwise or no dog could be so old."""
    if named := [_MONTHS_IN[word] for word in words(header).split() if word in _MONTHS_IN and len(word) > 1]:
        return named[0]
    bare = [int(value) for value in values if value.isdecimal() and len(value) < 4]
    return 1 if sum(number > _OLDEST_DOG for number in bare) > len(bare) / 5 else 12


def months_old(text: str, unit: float) -> float | None:
    text = plain_digits(text).casefold()
    amounts = _AMOUNT.findall(text)
    if (
        not amounts
        or len(amounts) > 3
        or re.search(r"\d{4}", text)
        or any(name and name not in _MONTHS_IN for *_, name in amounts)
    ):
        return None
    months = sum(
        (float(low.replace(",", ".")) + float((high or low).replace(",", "."))) / 2 * _MONTHS_IN.get(name, unit)
        for low, high, name in amounts
    )
    if re.match(r"<|under|below|less", text):
        return 0.75 * months
    return months or unit / 2  # "0 years" is some months.
