"""What titles, headings and the names of sheets say about the rows under them."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import PurePosixPath

from earnotch.core.names import words
from earnotch.settings.inputs import DATE_PARTS
from earnotch.sheets.shaping.cell_text import Row, filled, grain, is_date, is_yearless
from earnotch.sheets.shaping.keywords import DISTRICTS, STAGES, is_name, is_numbered_zone, keywords_of
from earnotch.values.date_parts import find_period

Context = dict[str, str]
"""Some of: `year`, `date` (anything shorter), the `LABELS`, `sex`, `topic`, `hint`, `running`, `name` and `heading`.

`topic` is a stage, "summary", "survey", "cat" or "dog", where the text says no more; `hint` is one that it mentions.
`name` is what is left of the text, which may be a ward's name. It is the `heading` too if the text is no more.
"""

LABELS = ("zone", "clinic", "team", "route")
_PARTICLES = ("de", "del", "da", "do", "dos", "el", "la", "los")
_VACCINE = r"(?i)va[ck]+[isu]|टीका|вакцин|วัคซีน"
_PIECES = re.compile(r"[,;|\n]|\s[-\u2013\u2014]\s|\s{2,}|\s(?=\S+(?: [Nn]o\.?| [Nn]ame)? ?:)")


def context_of_row(row: Row) -> Context:
    texts: list[str] = []
    for cell in dict.fromkeys(filled(row)):
        if texts and (texts[-1].endswith(":") or keywords_of(texts[-1]).is_only(*LABELS, "aside")):
            texts[-1] = f"{texts[-1].rstrip(': ')}: {cell}"
        else:
            texts.append(cell)
    return combined(map(context_of, texts))


def context_of_name(name: str) -> Context:
    """Of a sheet, a member of a zip or a file."""
    last = PurePosixPath(name).name or name
    return context_of(re.sub(r"(?i)\.(csv|tsv|txt|xls[xm]?|ods|gz|zip)$| ?\(\d+\)", "", last).replace("_", " "))


def combined(contexts: Iterable[Context]) -> Context:
    return {key: value for context in contexts for key, value in context.items()}


def context_of(text: str) -> Context:
    text = text[:300].strip()
    is_whole = grain(text) or (is_numbered_zone(text) and ":" not in text)
    pieces = [text] if is_whole else [piece.strip() for piece in _PIECES.split(text) if piece.strip()]
    context = combined(map(_labelled, pieces))
    own = [piece for piece in pieces if not _labelled(piece)]
    # In "ABC Rules, 2023" the year goes with the words before it.
    own = [
        p for before, p in pairwise(["", *own]) if not keywords_of(f"{before} {p}" if p.isdigit() else p).has("aside")
    ]
    rest = text if own == pieces else ", ".join(own)
    if period := (rest if grain(rest) else find_period(rest) or next(filter(is_yearless, own), "")):
        context["year" if grain(period) == "year" else "date"] = period
    context |= _subject(" ".join(own), period)
    if "zone" in context or words(context.get("name", "?")) == words(rest.replace(period, "")) != "":
        context["heading"] = context["name"] = context.get("zone") or context["name"]
    return context


def _labelled(piece: str) -> Context:
    label, _, value = (part.strip(" -") for part in piece.partition(":"))
    if value and keywords_of(label).is_only(*DATE_PARTS) and is_yearless(value):
        return {"date": value}
    keywords = keywords_of(label)
    if value and (name := next((name for name in LABELS if keywords.is_only(name)), None)):
        return {name: value}
    return (
        {"zone": piece} if not value and (is_numbered_zone(piece) or (keywords.has("zone") and is_name(piece))) else {}
    )


def _subject(text: str, period: str) -> Context:
    keywords, of_period = keywords_of(text), set(words(period).split())
    rest = [word for word in keywords.rest if word not in of_period and not is_date(word) and not grain(word)]
    found = {}
    stages = keywords.tags & set(STAGES)
    if keywords.is_other_species:
        found["hint" if rest else "topic"] = "cat"
    elif stages and (stages.isdisjoint({"released", "sterilised"}) or (keywords.stage == "died" and not _joins(text))):
        found["hint" if rest else "topic"] = str(keywords.stage)
    elif keywords.has("summary", "total") and not rest and not stages:
        found["topic"] = "summary"
    elif keywords.has("survey") and not stages:
        found["hint" if rest else "topic"] = "survey"
    elif not rest and (stages or keywords.has("dog")):
        found["topic"] = next((stage for stage in ("released", "sterilised") if stage in stages), "dog")
    if found.get("hint") == "vaccinated" and not re.search(_VACCINE, text):
        del found["hint"]  # Many a clinic has "rabies" or "treatment" in its name.
    if keywords.has("running"):
        found["running"] = text
    if keywords.sex and not rest and len(text) > 1:
        found["sex"] = keywords.sex
    if words(district := text.replace(period, "").strip(" ,-")) in DISTRICTS:
        return found | {"name": district}
    if zone := re.search(r"(?i)\b(ward|zone|sector)( no\.?)? ?-?\d+\b", text):
        return found | {"name": zone[0]}
    pieces = re.split(r"[\s:()]+", text)
    kept = [word for word in pieces if set(words(word).split()) & set(rest) or keywords_of(word).is_only("common")]
    dropped = [word for word in pieces if word and word not in kept and not set(words(word).split()) <= of_period]
    if dropped and ":" not in text and all(_is_in_names(word) for word in dropped):
        whole = " ".join(word for word in pieces if word in kept or word in dropped).split()
        kept = whole if kept and whole[-1].casefold() not in _PARTICLES and not whole[0].islower() else kept
    name = " ".join(kept)
    return found | ({"name": name} if name and is_name(name) and not keywords.has("clinic", "team") else {})


def _is_in_names(word: str) -> bool:
    """ "Railway Colony" and "Los Olivos" are whole names, where "Amer register" is not."""
    return word.casefold() in _PARTICLES or keywords_of(word).is_only("place")


def _joins(text: str) -> bool:
    """A title such as "Sterilisations and deaths" is about both, but "Deaths after sterilisation" is about deaths."""
    return bool(re.search(r"(?i)[&/,+]|\b(and|with|including|excluding|и|y|e)\b", text))
