"""Sheets and blocks whose name or title says that their rows are cats, deaths or something else that is no release."""

from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.draft import Draft, above, leaving_out
from earnotch.sheets.shaping.outcomes import set_outcomes
from earnotch.sheets.shaping.titles import context_of_name

_LOSSES = {"died": "died", "kept": "held"}
_OTHERS = {"cat", "died", "kept", "caught", "vaccinated", "recaptured", "survey"}


def topics_of(draft: Draft) -> set[str | None]:
    return set(draft.cells[above("topic")].unique()) if draft.above("topic") else {None}


def apply_topics(draft: Draft, in_file: set[str | None]) -> None:
    """`in_file` has the topic of every block in the file, and None for one that has none."""
    if draft.is_kept:
        return
    others = _OTHERS | ({"sterilised"} if "released" in in_file else set())
    has_register = bool(in_file - others)
    for topic in sorted(draft.above("topic") & others):
        if _is_contradicted(draft, topic):
            if (
                has_register
                and topic in ("cat", "died")
                and not draft.column("outcome")
                and not draft.column("species")
            ):
                _ask(draft, topic)
        elif topic in _LOSSES or has_register:
            _set_aside(draft, topic)
        else:
            _ask(draft, topic)
    if not draft.above("topic"):
        named = context_of_name(draft.file_context.file)
        for hint in sorted({*draft.above("hint"), named.get("topic", ""), named.get("hint", "")} & _OTHERS):
            if not _is_contradicted(draft, hint) and (hint != "caught" or len(in_file) > 1):
                _ask(draft, hint)
                return


def _is_contradicted(draft: Draft, topic: str) -> bool:
    """The table's own columns are believed before its title."""
    all_keywords = [draft.keywords(column) for column in draft.table.headers]
    if topic == "cat":
        return bool(draft.column("species")) or any(keywords.has("dog") for keywords in all_keywords)
    if not draft.is_clinic or draft.layout.columns or any(keywords.has("released") for keywords in all_keywords):
        return True
    if topic in _LOSSES:
        return bool(draft.column("outcome"))
    return topic != "sterilised" and (
        bool(draft.column("procedure")) or any(keywords.has("sterilised") for keywords in all_keywords)
    )


def _set_aside(draft: Draft, topic: str) -> None:
    rows = draft.where(above("topic"), [topic])
    what = Message(f"sheets.topic_{topic}")
    draft.warn(
        "sheet_not_read",
        Message("sheets.lists_other_things" if rows.all() else "sheets.part_lists_other_things", what=what),
    )
    if topic in _LOSSES:
        set_outcomes(draft, [("", _LOSSES[topic], rows)])
        draft.lists_losses = bool(rows.all())
    else:
        draft.drop(rows, "set_aside")


def _ask(draft: Draft, topic: str) -> None:
    if topic == "cat":
        text = Message("questions.title_suggests_other_animals")
        choice = Choice(Message("answers.they_are_dogs"), {"constants": {"species": "dog"}})
    else:
        text = Message("questions.title_suggests_no_releases", what=Message(f"sheets.topic_{topic}"))
        choice = Choice(Message("answers.notched_and_released"), {"constants": {"outcome": "released"}})
    if not choice.layout["constants"].keys() & draft.layout.constants.keys():
        draft.ask(text, *([leaving_out(draft.sheet)] if draft.sheet else []), choice)
