"""What each of a clinic's columns of numbers counts: which stage, and which sex."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.settings.inputs import DATE_PARTS
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.keywords import STAGES, Keywords, keywords_of

_OF_COUNTS = {*STAGES, *DATE_PARTS, "female", "male", "part", "dog", "total", "running", "filler"}
_FIELD_TAGS = {
    "females": "female",
    "males": "male",
    "count": "filler",
    "caught": "caught",
    "died": "died",
    "kept": "kept",
}
_BITCHES = r"(?i)bitch|perras|cadelas"
_NUMBER = re.compile(r"\b(number|nos|count|qty|quantity|month(ly)?|done|achieve\w+|actual|animals|cases)\b|[^a-z ]{4}")


@dataclass
class Stage:
    """The columns that count one thing that was done."""

    females: list[str] = field(default_factory=list)
    males: list[str] = field(default_factory=list)
    both: list[str] = field(default_factory=list)

    @property
    def sexes(self) -> list[str]:
        return self.females + self.males if self.females and self.males else []

    @property
    def whole(self) -> list[str]:
        return self.both or self.sexes


def stages_of(draft: Draft) -> dict[str | None, Stage]:
    columns = [column for column in draft.count_columns if not draft.is_pinned(column)]
    banners = {
        level for c in columns[:1] for level in draft.levels[c][:-1] if all(level in draft.levels[o] for o in columns)
    }
    all_keywords = {column: keywords for column in columns if (keywords := _meaning(draft, column, banners))}
    stages: dict[str | None, Stage] = defaultdict(Stage)
    has_spayed = any("spay" in draft.header(column).casefold() for column in all_keywords)
    for column, keywords in all_keywords.items():
        sex = keywords.sex or (
            "male" if has_spayed and re.fullmatch(r"(?i)(dogs? )?neuter\w*( dogs?)?", draft.header(column)) else None
        )
        if not sex and _are_males(draft, column, all_keywords):
            sex = "male"
        stage = stages[keywords.stage]
        (stage.females if sex == "female" else stage.males if sex else stage.both).append(column)
    for name, stage in stages.items():
        stage.females, stage.males = (_distinct(draft, own, all_keywords, name) for own in (stage.females, stage.males))
        wholes = [column for column in stage.both if not all_keywords[column].has("part")]
        stage.both = _distinct(draft, wholes if wholes or stage.sexes else stage.both, all_keywords, name)
        if name in (None, "released", "sterilised") and not _are_counts(draft, stage.both, all_keywords):
            stage.both = []
    return stages


def _are_males(draft: Draft, column: str, all_keywords: dict[str, Keywords]) -> bool:
    """ "Dogs" are the males beside "Bitches", or beside females that outnumber them."""
    if not draft.keywords(column).is_only("dog") or any(keywords.sex == "male" for keywords in all_keywords.values()):
        return False
    return any(
        re.search(_BITCHES, draft.header(other)) or (draft.numbers(other) > draft.numbers(column)).any()
        for other, keywords in all_keywords.items()
        if keywords.sex == "female" and not keywords.stage and column not in draft.sums
    )


def _are_counts(draft: Draft, columns: list[str], all_keywords: dict[str, Keywords]) -> bool:
    """In a list of dogs, "Adult" may head ones and noughts. Among totals it is only a part of them."""
    if any(column in draft.fields for column in columns):
        return True
    is_one_part = len(columns) == 1 and all_keywords[columns[0]].has("part")
    return not is_one_part and any((draft.numbers(column) > 1).any() for column in columns)


def _meaning(draft: Draft, column: str, banners: set[str]) -> Keywords | None:
    levels = [level for level in draft.levels[column] if level not in banners or not keywords_of(level).rest]
    if levels[-1:] == ["H"] and any(own[-1:] == ("M",) for own in draft.levels.values()):
        levels[-1] = "hembras"
    keywords, known = keywords_of(" ".join(levels)), draft.fields.get(column)
    if known and known.name in _FIELD_TAGS and not keywords.has("other"):
        own = {_FIELD_TAGS[known.name]} if not (keywords.stage and known.name in STAGES) else set()
        return Keywords(keywords.tags | own, ())
    if known and keywords.has("other") and draft.levels[column] != (known.name,):
        draft.spent[column] = "set_aside"
    if keywords.rest or not keywords.tags <= _OF_COUNTS or not keywords.tags:
        return None
    is_vague = keywords.tags <= {"filler", *DATE_PARTS}
    return None if is_vague and (not _NUMBER.search(words(" ".join(levels))) or draft.column("count")) else keywords


def _distinct(draft: Draft, columns: list[str], all_keywords: dict[str, Keywords], stage: str | None) -> list[str]:
    """Of columns with one meaning, those that count different dogs, as adults and pups do."""
    if len(columns) < 2:
        return columns
    if whole := [column for column in columns if set(draft.sums.get(column, ())) & set(columns)]:
        check = whole[-1]
        draft.spent |= {column: "total" for column in columns if column != check}
        return [check]
    if stage in ("died", "kept"):
        return [column for column in columns if all_keywords[column].has("total")][:1] or columns
    if all(all_keywords[column].has("part") for column in columns):
        return columns
    chosen = [column for column in columns if column in draft.fields] or columns
    twins = [
        c
        for c in columns
        if all_keywords[c].tags == all_keywords[chosen[0]].tags or not draft.fields.keys() & set(columns)
    ]
    differ = any(not np.array_equal(draft.numbers(c), draft.numbers(chosen[0]), equal_nan=True) for c in twins)
    if differ and stage in (None, "released", "sterilised"):
        name = {"female": "females", "male": "males"}.get(all_keywords[chosen[0]].sex or "", "count")
        draft.stop(
            Message("questions.columns_for_field", columns=draft.quoted(twins), field=name),
            *(
                Choice(
                    Message("answers.read_columns", columns=draft.quoted([c])),
                    draft.ignoring([o for o in twins if o != c]),
                )
                for c in twins
            ),
            Choice(Message("answers.add_them"), draft.reading(**{name: twins})),
            column=twins[0],
        )
    return chosen[:1]
