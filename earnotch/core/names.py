"""When two spellings are one name, and how a name becomes part of a file name."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache
from pathlib import Path

_WARD = "(?:ward|wardno|wd|wn|wno|w|वार्ड|वॉर्ड|वडा|प्रभाग|ওয়ার্ড|வார்டு)"
_NUMBER = "(?:no|nos|num|number|nr|नं|न|नंबर|नम्बर|सं|संख्या|क्र|क्रमांक|নং)"
_ONES = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = {"x" * (number // 10) + _ONES[number % 10]: number for number in range(1, 40)}


@lru_cache(maxsize=65536)
def words(text: str) -> str:
    """Lower-case words with plain digits and no punctuation: "Date_of-Release " gives "date of release"."""
    letters = []
    for char in unicodedata.normalize("NFKC", text).casefold():
        category = unicodedata.category(char)
        if category == "Nd":
            letters.append(str(unicodedata.digit(char)))
        elif category != "Cf":
            letters.append(char if category[0] in "LMN" else " ")
    return " ".join("".join(letters).split())


def name_key(text: str) -> str:
    """Equal for spellings that differ in case, spacing or punctuation. "Ward 1-1" stays apart from "Ward 11"."""
    key = ""
    for word in words(text).split():
        key += f" {word}" if key[-1:].isdigit() and word[0].isdigit() else word
    return key or text.strip()


@lru_cache(maxsize=65536)
def zone_key(text: str) -> str:
    """As `name_key`, but 7, W-7, Ward no. 07 and Ward VII are one ward. "Zone 7" is another place."""
    spaced = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", words(text))
    spaced = re.sub(r"\b0+(?=\d)", "", re.sub(r"(?<=[^\d ])(?=\d)", " ", spaced))
    spaced = re.sub(rf"(?<=\S) {_NUMBER}(?= \d)|^{_NUMBER} (?=\d)", "", spaced)
    spaced = re.sub(rf"^({_WARD}|zone|sector) ({'|'.join(_ROMAN)})$", lambda m: f"{m[1]} {_ROMAN[m[2]]}", spaced)
    if ward := re.fullmatch(rf"(?:{_WARD} )?(\d+ ?[a-z]?)|(\d+) {_WARD}", spaced):
        spaced = f"ward {ward[1] or ward[2]}"
    return name_key(re.sub(r"^(?:z|zona|जोन|ज़ोन|зона) (?=\d+$)", "zone ", spaced) or text)


def similarity(text: str, other: str) -> float:
    """From 0, for texts with no letter in common, to 1. Every guess at what was meant goes by this."""
    return SequenceMatcher(None, text, other).ratio()


def closest(text: str, options: Iterable[str], least: float) -> str | None:
    """The most similar of the options, if it is similar enough."""
    near = (option for option in options if 2 * min(len(option), len(text)) >= least * (len(option) + len(text)))
    score, option = max(((similarity(option, text), option) for option in near), default=(0, None))
    return option if score >= least else None


def plain_digits(text: str) -> str:
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", text)
    return "".join(str(unicodedata.decimal(char, char)) for char in text if unicodedata.category(char) != "Cf")


def natural_order(name: str) -> str:
    """A sort key that puts "Ward 2" before "Ward 10"."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name.casefold())


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """A safe stem for each name, distinct even where the file system ignores case."""
    plain = {name: _plain_stem(name) for name in names}
    uses = Counter(stem.casefold() for stem in plain.values())
    return {
        name: stem if uses[stem.casefold()] == 1 else f"{stem}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
        for name, stem in plain.items()
    }


def _plain_stem(name: str) -> str:
    spaced = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in name)
    return "-".join(spaced.split())[:50] or "city"


def workspace_key(root: Path) -> str:
    """Tells workspaces apart on a Prefect server that they share, in the characters that it allows in any name."""
    name = "-".join(re.findall(r"[a-z0-9]+", root.name.lower()))[:30] or "workspace"
    return f"{name}-{hashlib.sha256(bytes(root)).hexdigest()[:6]}"
