"""Matching a table's headers to a kind's fields."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import polars as pl

from earnotch.core.names import words
from earnotch.readers.grid import Table
from earnotch.schemas.inputs.kind import Field, Kind, Shape
from earnotch.settings.inputs import DATE_PARTS, Layout
from earnotch.sheets.shaping.cell_text import are_dates, are_numbers
from earnotch.sheets.shaping.keywords import DISTRICTS, keywords_of
from earnotch.sheets.shaping.tables import RawTable

Levels = Mapping[str, tuple[str, ...]]

DOGS_IN_ROW = "count (of the repeat)"
"""The header of a column that is added to a form's repeat, and read under any layout."""
_CUT_AT = 20
"""Epicollect5 cuts its headers to this many characters."""
_LAST_RESORT = 10_000
_TWO_WAYS = ("released", "caught", "discharged", "day", "time", "died", "dead", "adopted", "held")


@dataclass(frozen=True)
class Match:
    """`columns` gives the table's column for each field that has one."""

    table: Table
    shape: Shape
    columns: dict[str, str]

    @property
    def unread(self) -> dict[str, str]:
        return {column: header for column, header in self.table.headers.items() if column not in self.columns.values()}

    def headers_at(self, name: str, indexes: pl.Series) -> pl.Series:
        """The header over each of these rows' values. Where months ran across the sheet, each has its own."""
        column = self.columns.get(name, "")
        if f"{column} header" in self.table.cells.columns:
            return self.table.cells[f"{column} header"].gather(indexes)
        return pl.repeat(self.table.headers.get(column, name), len(indexes), dtype=pl.String, eager=True)


def squeeze(text: str) -> str:
    return words(text).replace(" ", "")


@lru_cache(maxsize=16384)
def _forms(header: str) -> tuple[str, ...]:
    """The header whole, then without what form tools and typists add: units, numbering and group names."""
    bare = re.sub(r"\([^)]*\)|\[[^]]*\]", " ", header)
    forms = [header, bare, re.sub(r"^\d+[_.) ]+", "", bare)]
    if "/" in bare or (" " not in bare and not re.search(r"\b(un|non|not|no)-", bare, re.IGNORECASE)):
        forms.append(re.split(r"[/.:-]" if " " not in bare else "/", bare)[-1])
    if coordinate := re.match(r"(lat|long)_", header) or re.search(r"_(latitude|longitude)$", header):
        forms.append(coordinate[1])
    return tuple(dict.fromkeys(map(squeeze, forms)))


@lru_cache(maxsize=1024)
def _ranks(name: str, synonyms: str) -> dict[str, int]:
    headers = Field(name, "text", synonyms).headers
    return {header.replace(" ", ""): rank for rank, header in reversed(list(enumerate(headers)))}


@lru_cache(maxsize=65536)
def _rank(name: str, synonyms: str, levels: tuple[str, ...]) -> tuple[int, int] | None:
    """Lower is better. Of a header in several rows, those that only say "Dogs" or "Details" may be passed over."""
    ranks, header = _ranks(name, synonyms), " ".join(levels)
    telling = [level for level in levels if not _says_nothing(level)]
    forms = [*_forms(header), *(_forms(" ".join(telling)) if 0 < len(telling) < len(levels) else ())]
    found = [(ranks[form], i) for i, form in enumerate(forms) if form in ranks]
    if not found and len(header) == _CUT_AT and (cut := re.fullmatch(r"\d+_(\w+)", header)):
        found = [(rank, len(forms)) for form, rank in ranks.items() if form.startswith(squeeze(cut[1]))]
    return min(found, default=None)


def _says_nothing(level: str) -> bool:
    return keywords_of(level).is_only("dog", "filler") or bool(re.fullmatch(r"adults?( dogs)?", words(level)))


class HeaderScore:
    """How many different wanted headers a row holds."""

    def __init__(self, kind: Kind, layout: Layout) -> None:
        known = (_ranks(field.name, field.synonyms) for shape in kind.shapes for field in shape.fields)
        self._wanted = set(map(squeeze, layout.columns.values())) or set().union(*known)

    def __call__(self, row: Sequence[str]) -> int:
        return len({next((form for form in _forms(cell) if form in self._wanted), "") for cell in row} - {""})


def column_named(table: Table, header: str) -> str | None:
    found = (_lookup(naming, header) for naming in (table.headers, *_namings(table)))
    return next((column for column in found if column in table.cells.columns), None)


def _namings(table: Table) -> tuple[dict[str, str], ...]:
    return table.namings if isinstance(table, RawTable) else ()


def _lookup(headers: Mapping[str, str], header: str) -> str | None:
    exact = (column for column, text in headers.items() if text == header)
    loose = (column for column, text in headers.items() if squeeze(text) == squeeze(header))
    return next(exact, None) or next(loose, None)


def named_columns(table: Table, layout: Layout) -> dict[str, str] | None:
    """By field, the columns that the layout names. None unless the table has them all."""
    for naming in (*_namings(table), table.headers):
        columns = {name: _lookup(naming, header) for name, header in layout.columns.items()}
        if all(columns.values()):
            columns = {"submission_id": table.find("submission_id"), "count": table.find(DOGS_IN_ROW), **columns}
            return {name: column for name, column in columns.items() if column}
    return None


def match_table(
    table: Table, levels: Levels, kind: Kind, layout: Layout, pinned: Mapping[str, str], spent: Collection[str]
) -> Match | None:
    """The first shape for which the table has every needed column, and that reads each of the `pinned` fields."""
    taken = {*spent, *pinned.values()}
    pinned = {name: column for name, column in pinned.items() if name not in DATE_PARTS}
    named = named_columns(table, layout) if layout.columns else {}
    if named is None:
        return None
    named = {name: column for name, column in named.items() if column not in spent and name not in DATE_PARTS}
    for shape in kind.shapes:
        columns = {**(named if layout.columns else recognised(table, levels, shape, taken)), **pinned}
        if _is_met(shape, {*columns, *layout.constants}) and columns.keys() <= {field.name for field in shape.fields}:
            return Match(table, shape, _worked_routes(table, levels, shape, columns, taken) | columns)
    return None


def _worked_routes(
    table: Table, levels: Levels, shape: Shape, columns: Mapping[str, str], taken: Collection[str]
) -> dict[str, str]:
    """The one column that is read though a layout leaves it out, lest comparison routes be blended with the others.

    Its heading is not enough, as "CNR" could be said of a dog: it must be the same all along each route's survey.
    """
    survey = [columns.get(name, "") for name in ("route", "date")]
    if "worked" in columns or not set(survey) <= set(table.cells.columns):
        return {}
    column = recognised(table, levels, shape, {*taken, *columns.values()}).get("worked")
    if (
        column is None
        or not table.cells.n_unique([*survey, column]) == table.cells.n_unique(survey) < table.cells.height
    ):
        return {}
    return {"worked": column}


def likely_fields(table: Table, levels: Levels, kind: Kind, layout: Layout) -> dict[str, Field]:
    """By column, its field in the shape that fits best, though the table may yet lack a date."""
    named = (named_columns(table, layout) or {}) if layout.columns else None
    options = []
    for shape in kind.shapes:
        columns = recognised(table, levels, shape) if named is None else named
        options.append({columns[field.name]: field for field in reversed(shape.fields) if field.name in columns})
        if _is_met(shape, {*columns, *layout.constants, "date"}) and len(options[-1]) == len(set(columns.values())):
            return options[-1]
    return max(options, key=len)


def _is_met(shape: Shape, names: set[str]) -> bool:
    return all(names & set(group) for group in shape.needs)


def recognised(table: Table, levels: Levels, shape: Shape, taken: Collection[str] = ()) -> dict[str, str]:
    columns: dict[str, str] = {}
    for _, name, column in sorted(_candidates(table, levels, shape, taken), key=lambda candidate: candidate[0]):
        if name not in columns and column not in columns.values():
            columns[name] = column
    return columns


def rivals(match: Match, levels: Levels, taken: Collection[str]) -> tuple[str, list[str]] | None:
    """A field that matters, and the columns that have the same header for it but different values."""
    candidates, cells = _candidates(match.table, levels, match.shape, taken), match.table.cells
    for field in match.shape.fields:
        ranks = {column: rank[0] for rank, name, column in candidates if name == field.name}
        if field.is_essential and (chosen := match.columns.get(field.name)) in ranks:
            twins = [c for c in ranks if ranks[c] == ranks[chosen] and c not in match.columns.values()]
            if twins := [c for c in twins if cells[c].count() and not cells[c].equals(cells[chosen])]:
                return field.name, [chosen, *twins]
    return None


def _candidates(
    table: Table, levels: Levels, shape: Shape, taken: Collection[str]
) -> list[tuple[tuple[int, int], str, str]]:
    found = []
    for column, header in table.headers.items():
        names = levels.get(column, (header,))
        for field in shape.fields if column not in taken else ():
            rank = _rank(field.name, field.synonyms, names)
            # "Ward" is the ward under any heading, but "Male" is not the same males under each.
            if (
                not rank
                and names[1:]
                and field.type != "count"
                and (own := _rank(field.name, field.synonyms, names[-1:]))
            ):
                rank = own[0] + _LAST_RESORT, own[1]
            if rank and _may_hold(table, column, field):
                found.append((rank, field.name, column))
    return found


def _may_hold(table: Table, column: str, field: Field) -> bool:
    """A header such as "Released" or "Caught" may head dates or numbers, so its values decide."""
    header = table.headers[column]
    if field.type == "count" and column in table.inherited:
        return False  # A submission's total would be counted again for each of its dogs.
    if table.is_export and (header in ("Status", "title") or re.fullmatch(r"_(status|uuid|submission_.*)", header)):
        return False
    if words(header) in DISTRICTS:
        texts = table.cells[column].drop_nulls().head(50).to_list()
        return not (are_numbers(texts) and (len(set(texts)) > 2 or len(texts) < 4))  # Those are a district's dogs.
    if (field.name, field.type) == ("marked", "choice"):
        numbers = table.cells[column].drop_nulls().head(50).cast(pl.Int64, strict=False)
        return (numbers > 2).sum() * 2 < max(len(numbers), 1)  # Those are tallies, not one dog's mark.
    if words(header) not in _TWO_WAYS and not (keywords_of(header).stage and field.type in ("date", "count")):
        return True
    sample = table.cells[column].drop_nulls().head(50).to_list()
    if field.type == "date":
        return not sample or are_dates(sample) or (words(header) not in _TWO_WAYS and not are_numbers(sample))
    return not are_dates(sample)
