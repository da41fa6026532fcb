"""Which of a clinic's columns of numbers are the dogs that it released.

A monthly report may count the same dogs as caught, sterilised and released, by sex and in total, beside its cats.
"""

import numpy as np
import polars as pl

from earnotch.messages import Message
from earnotch.messages.questions import Choice
from earnotch.sheets.shaping.cell_text import Numbers
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.keywords import says_within
from earnotch.sheets.shaping.other_counts import doubt_other_counts
from earnotch.sheets.shaping.stages import Stage, stages_of
from earnotch.sheets.shaping.total_columns import check_sum


def choose_counts(draft: Draft) -> None:
    if draft.layout.columns or draft.pinned.keys() & {"count", "females", "males"} or draft.lists_dogs:
        return
    stages = stages_of(draft)
    name = next((name for name in ("released", "sterilised", None) if stages[name].whole), "")
    if name == "":
        return
    main = stages[name]
    count, sexes = _count_and_sexes(draft, main, stages)
    losses = [*stages["died"].whole, *stages["kept"].whole]
    losses += [draft.pinned[side] for side in ("died", "kept") if side in draft.pinned]
    may_include = name == "sterilised" or (name is None and draft.layout.deaths_included)
    minus = losses if may_include and _includes_losses(draft, main, losses, stages) else []
    if name == "released":
        minus = _recaptures_among(draft, main, stages)
        draft.spent |= dict.fromkeys(minus, "set_aside")
    _read(draft, count, sexes, minus)
    for side in ("caught", "died", "kept"):
        if stages[side].whole:
            _pin_sum(draft, side, stages[side].whole)
    for stage in stages.values():
        unused = [c for c in (*stage.females, *stage.males, *stage.both) if not draft.is_pinned(c)]
        draft.spent |= {column: "set_aside" for column in unused if column not in draft.spent}
    if name != "released" and not stages["released"].whole:
        doubt_other_counts(draft, main.whole, has_losses=bool(losses))


def _added(draft: Draft, columns: list[str]) -> Numbers:
    added: Numbers = np.nansum(draft.matrix(columns), axis=1)
    return added


def _count_and_sexes(draft: Draft, main: Stage, stages: dict[str | None, Stage]) -> tuple[list[str], Stage]:
    """What the main stage lacks may be borrowed from plainer columns, where the numbers agree."""
    plain = stages[None]
    if not main.sexes:
        donors = [stage for stage in (plain, stages["sterilised"]) if stage.sexes]
        return main.both, donors[0] if donors else Stage()
    count = main.both or [column for column in plain.both if set(draft.sums.get(column, ())) <= set(main.sexes)]
    if not count:
        return [], main
    stated, found = _added(draft, count), _added(draft, main.sexes)
    extra = [column for column in draft.sums.get(count[0], ()) if column not in main.sexes]
    if count[1:] or (extra and all(draft.keywords(column).has("part") for column in extra)):
        draft.spent |= dict.fromkeys(extra, "total")
    elif extra and not draft.keywords(count[0]).stage:
        check_sum(draft, count[0], draft.sums[count[0]])
        return [], main
    elif ((stated < found) & (stated > 0)).any() or (stated == found).all() or not main.both or not stated.any():
        check_sum(draft, count[0], main.sexes)
        return [], main
    return count, main


def _includes_losses(draft: Draft, main: Stage, losses: list[str], stages: dict[str | None, Stage]) -> bool:
    if draft.layout.deaths_included is not None or not losses or not _added(draft, losses).any():
        return bool(draft.layout.deaths_included)
    beside = _added(draft, [*main.whole, *losses])
    if any(whole and (_added(draft, whole) == beside).all() for whole in (stages["caught"].whole, stages[None].both)):
        return False
    if stages["caught"].whole and (_added(draft, stages["caught"].whole) == _added(draft, main.whole)).all():
        return True
    return draft.stop(
        Message("questions.includes_deaths", columns=draft.quoted(main.whole), others=draft.quoted(losses)),
        Choice(Message("answers.yes_take_them_off"), {"deaths_included": True}),
        Choice(Message("answers.no_other_dogs"), {"deaths_included": False}),
        column=losses[0],
    )


def _recaptures_among(draft: Draft, main: Stage, stages: dict[str | None, Stage]) -> list[str]:
    """A dog that was notched already is released too, but is no new mark."""
    operated, again = stages["sterilised"].whole, stages["recaptured"].whole
    released, caught = _added(draft, main.whole).sum(), stages["caught"].whole
    if not operated:
        is_among = again and caught and 0 <= _added(draft, caught).sum() - released < _added(draft, again).sum()
        return again if is_among else _said_to_be_among(draft)
    sterilised = _added(draft, operated).sum()
    if again and released > sterilised >= released - _added(draft, again).sum():
        return again
    if sterilised and released > 1.1 * sterilised + 5:
        draft.stop(
            Message(
                "questions.released_or_sterilised", columns=draft.quoted(main.whole), others=draft.quoted(operated)
            ),
            Choice(Message("answers.all_released"), draft.ignoring(operated)),
            Choice(Message("answers.only_sterilised"), draft.ignoring([*main.both, *main.sexes])),
            column=main.whole[0],
        )
    return []


def _said_to_be_among(draft: Draft) -> list[str]:
    """As under "Of which already sterilised"."""
    columns = [column for column in draft.count_columns if draft.keywords(column).stage == "recaptured"]
    return [column for column in columns if says_within(draft.header(column)) and not draft.column("caught")][:1]


def _read(draft: Draft, count: list[str], sexes: Stage, minus: list[str]) -> None:
    """Where the sexes come to more than the dogs released, it is not known which sex was lost."""
    count = count or (sexes.sexes if minus else [])
    net = _added(draft, count) - (_added(draft, minus) if minus else 0) if count else None
    is_over = _added(draft, sexes.sexes) > net if sexes.sexes and net is not None else None
    sides = {"females": sexes.females, "males": sexes.males} if sexes.sexes else {}
    texts = {name: draft.total(own) for name, own in sides.items()} if is_over is not None and is_over.any() else {}
    if minus:
        draft.make("count", draft.total(count, minus), count)
    elif count:
        _pin_sum(draft, "count", count)
    for name, own in sides.items():
        if texts:
            draft.make(name, texts[name].set(pl.Series(is_over), None), own)
        else:
            _pin_sum(draft, name, own)


def _pin_sum(draft: Draft, name: str, columns: list[str]) -> None:
    if len(columns) == 1:
        draft.pin(name, columns[0])
    else:
        draft.make(name, draft.total(columns), columns)
