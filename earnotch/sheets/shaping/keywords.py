"""What a header, title or label is about, by the lists in words.toml."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from earnotch.core.names import words
from earnotch.schemas.inputs.kind import phrases

STAGES = ("recaptured", "died", "kept", "released", "sterilised", "caught", "vaccinated")
"""What was done to the dogs. Of two in one header, the earlier here is meant: "Died after surgery" counts deaths."""

DISTRICTS = ("centro", "centre", "center", "camp")
"""Words of registers that, standing alone over or beside numbers, are a town's district."""

_ADDRESS = "address"
_IN_ADDRESSES = {"clinic", "team", "route", "note", "part"}
_LONGEST_PHRASE = 3
_LONGEST_TEXT = 200
_OF_WHICH = r"(?i)of which|of these|\bincl|из них|в т\.? ?ч|в том числе|cuales|d[oa]s quais|जिसमें"
_UNSPACED = re.compile("[\u0e00-\u0eff\u4e00-\u9fff]")


@dataclass(frozen=True)
class Keywords:
    tags: frozenset[str]
    """The lists that its words are in."""
    rest: tuple[str, ...]
    """Its words that are in none, numbers included."""

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    def is_only(self, *tags: str) -> bool:
        """Whether it says one of these and nothing else."""
        return self.has(*tags) and not self.rest and self.tags <= {*tags, "filler"}

    @property
    def stage(self) -> str | None:
        return next((stage for stage in STAGES if stage in self.tags), None)

    @property
    def sex(self) -> str | None:
        sexes = self.tags & {"female", "male"}
        return next(iter(sexes)) if len(sexes) == 1 else None

    @property
    def is_other_species(self) -> bool:
        return "cat" in self.tags and "dog" not in self.tags


@lru_cache(maxsize=65536)
def keywords_of(text: str) -> Keywords:
    lists, tokens = _lists(), _tokens(text[:_LONGEST_TEXT])
    tags, rest = {"share"} if "%" in text else set(), []
    if _is_address(tokens):
        return Keywords(frozenset(), tuple(tokens))
    while tokens:
        size = next((n for n in range(_LONGEST_PHRASE, 0, -1) if " ".join(tokens[:n]) in lists), 0)
        if size:
            tags |= lists[" ".join(tokens[:size])]
        else:
            rest.append(tokens[0])
        tokens = tokens[size or 1 :]
    return Keywords(frozenset(tags), tuple(rest))


def _is_address(tokens: list[str]) -> bool:
    """As "Hospital Road" and "M G Road" are, which say nothing of a clinic or of males."""
    if not 1 < len(tokens) <= _LONGEST_PHRASE or tokens[-1] not in _lists(_ADDRESS):
        return False
    are_initials = len(tokens) > 2 and all(len(token) == 1 for token in tokens[:-1])
    return are_initials or (len(tokens) == 2 and bool(_lists().get(tokens[0], set()) & _IN_ADDRESSES))


def could_be_name(text: str) -> bool:
    """As "amer" and "IV" could, which are names only among others like them."""
    keywords = keywords_of(text)
    return bool(keywords.rest and not keywords.tags and re.fullmatch(r"[^\W\d_]+([ -][^\W\d_]+){0,2}", text))


def is_listed_under(tag: str, phrase: str) -> bool:
    return tag in _lists().get(phrase, ())


def says_total(text: str) -> bool:
    return keywords_of(text).has("total")


def says_within(header: str) -> bool:
    """Whether it says that its animals are among those of the column before."""
    return bool(re.search(_OF_WHICH, header))


def is_numbered_zone(text: str) -> bool:
    """As "Ward 7" and "W-7" are."""
    label = re.fullmatch(r"(\D+?) ?(\d+ ?[a-z]?| [a-z]| [ivx]+)", words(text))
    return bool(label and (label[1] in ("w", "z") or keywords_of(label[1]).is_only("zone")))


def is_name(text: str) -> bool:
    """Whether it could be the name of a place: it is written as one, and is no word that registers use."""
    keywords = keywords_of(text)
    is_worded = any((len(word) > 2 and word.isalpha()) or not word.isascii() for word in keywords.rest)
    is_plain = keywords.tags <= {"zone", "place", "owned", "idle", "filler", "common"} and len(words(text).split()) <= 4
    if words(text) in DISTRICTS:
        return not text[0].islower()
    return is_numbered_zone(text) or (is_worded and is_plain and not text[0].islower() and "_" not in text)


def _tokens(text: str) -> list[str]:
    text = words(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z]{3})(?=\d)", " ", text))
    return (_unspaced_words().sub(r" \g<0> ", text) if _UNSPACED.search(text) else text).split()


@cache
def _lists(only: str | None = None) -> dict[str, set[str]]:
    """The words of addresses are apart from the others, since they say nothing of what a header counts."""
    tags: dict[str, set[str]] = {}
    for tag, text in tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8")).items():
        for phrase in phrases(text) if tag == only or (not only and tag != _ADDRESS) else ():
            tags.setdefault(phrase, set()).add(tag)
    return tags


@cache
def _unspaced_words() -> re.Pattern[str]:
    return re.compile("|".join(sorted(filter(_UNSPACED.search, _lists()), key=len, reverse=True)))
