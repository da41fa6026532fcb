"""Sheets and blocks whose name or title says that their rows are cats, deaths or something else that is no release."""

from earnotch.messages.questions import Choice, said
from earnotch.sheets.shaping.draft import Draft, above
from earnotch.sheets.shaping.outcomes import set_outcomes
from earnotch.sheets.shaping.phrasing import leaving_out
from earnotch.sheets.shaping.titles import context_of_name

_LOSSES = {"died": "died", "kept": "held"}
_OTHERS = {
    "cat": "other animals",
    "died": "deaths",
    "kept": "dogs that were kept",
    "caught": "dogs caught",
    "vaccinated": "vaccinations",
    "recaptured": "dogs caught again",
    "survey": "dogs seen, or bites",
}


def topics_of(draft: Draft) -> set[str | None]:
    return set(draft.cells[above("topic")].unique()) if draft.above("topic") else {None}


def apply_topics(draft: Draft, in_file: set[str | None]) -> None:
    """`in_file` has the topic of every block in the file, and None for one that has none."""
    if draft.is_kept:
        return
    others = _OTHERS | ({"sterilised": "dogs sterilised"} if "released" in in_file else {})
    has_register = bool(in_file - others.keys())
    for topic in sorted(draft.above("topic") & others.keys()):
        if _is_contradicted(draft, topic):
            if (
                has_register
                and topic in ("cat", "died")
                and not draft.column("outcome")
                and not draft.column("species")
            ):
                _ask(draft, topic)
        elif topic in _LOSSES or has_register:
            _set_aside(draft, topic, others[topic])
        else:
            _ask(draft, topic)
    if not draft.above("topic"):
        named = context_of_name(draft.file_context.file)
        for hint in sorted({*draft.above("hint"), named.get("topic", ""), named.get("hint", "")} & _OTHERS.keys()):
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


def _set_aside(draft: Draft, topic: str, what: str) -> None:
    rows = draft.where(above("topic"), [topic])
    draft.warn("sheet_not_read", f"{'It' if rows.all() else 'Part of it'} lists {what}, which were not counted.")
    if topic in _LOSSES:
        set_outcomes(draft, [("", _LOSSES[topic], rows)])
        draft.lists_losses = bool(rows.all())
    else:
        draft.drop(rows, "set_aside")


def _ask(draft: Draft, topic: str) -> None:
    if topic == "cat":
        text = said("Its name or title suggests that it lists other animals. If so, take it out of the inbox.")
        choice = Choice(said("They are dogs"), {"constants": {"species": "dog"}})
    else:
        text = said(
            "Its name or title suggests that it lists {what}. If so, it does not belong in releases/.",
            what=_OTHERS[topic],
        )
        choice = Choice(said("They are dogs that were notched and released"), {"constants": {"outcome": "released"}})
    if not choice.layout["constants"].keys() & draft.layout.constants.keys():
        draft.ask(text, *([leaving_out(draft.sheet)] if draft.sheet else []), choice)
