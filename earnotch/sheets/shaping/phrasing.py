"""Wording that several questions share."""

from collections.abc import Sequence

from earnotch.messages.questions import Choice, said


def leaving_out(sheet: str) -> Choice:
    return Choice(said('Leave out the sheet "{sheet}"', sheet=sheet), {"skip_sheets": [sheet]})


def listed(texts: Sequence[str], most: int = 4) -> str:
    """As in: "A", "B" and "C"."""
    names = [f'"{text[:60]}"' for text in texts[:most]] + [f"{len(texts) - most} more"] * (len(texts) > most)
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
