"""Rows about cats and other animals, which are no records of dogs."""

import re
from collections.abc import Collection

import polars as pl

from earnotch.core.names import words
from earnotch.schemas.inputs.common import AGES, SEXES, SPECIES
from earnotch.schemas.inputs.lexicon import translated

_DOGS, _CATS = (frozenset(translated(name, "values")) for name in ("dog", "cat"))
_SAMPLE = 2_000
_DOG_INITIALS = {"cd": "d", "cf": "c", "gp": "p", "cg": "c", "кс": "с", "d": "d"}
"""C is a cat beside D, but a canine beside F."""


def initials(values: Collection[str]) -> dict[str, str]:
    """What single letters mean, where the column's letters show it."""
    letters = {value: words(value) for value in values if len(words(value)) == 1}
    dog = _DOG_INITIALS.get("".join(sorted(set(letters.values()))))
    return {value: "dog" if letter == dog else "other" for value, letter in letters.items()} if dog else {}


def holds_species(cells: pl.Series) -> bool:
    """Whether a column, whatever its header, names dogs and other animals, or only cats."""
    sample = cells.gather_every(len(cells) // _SAMPLE + 1).drop_nulls()
    if sample.is_empty() or sample.n_unique() > 30:
        return False
    named = {value: _animals(value) - {"other", "others"} for value in sample.unique()}
    if not set().union(*named.values()) & _DOGS:  # A dog's remarks may well say "chases cats".
        named = {value: own for value, own in named.items() if _names_only(value)}
    animals = set().union(*named.values())
    has_others = animals & _CATS or (animals & _DOGS and animals - _DOGS)
    return bool(has_others) and sample.is_in([value for value in named if named[value]]).sum() >= 0.8 * len(sample)


def says_cat(cells: pl.Series) -> pl.Series:
    """For a column of sexes, procedures or breeds, as in "Male cat", "Cat spay" and "DSH"."""
    values = cells.unique().drop_nulls()
    if len(values) > _SAMPLE:
        values = values.filter(values.str.to_lowercase().str.contains_any(sorted(_CATS)))
    cats = [value for value in values if _animals(value) & _CATS and not _animals(value) & _DOGS]
    return cells.is_in(cats).fill_null(False)


def _names_only(value: str) -> bool:
    return all(word in SPECIES.choices or word in SEXES or word in AGES for word in words(value).split())


def _animals(value: str) -> set[str]:
    """The words that name animals. "Cat II" and "Cat A" are categories."""
    phrase = words(value[:60])
    if re.search(r"\bcat (\d+|[a-e]|i+|iv)\b", phrase):
        return set()
    return {word for word in (phrase, *phrase.split()) if word in SPECIES.choices}
