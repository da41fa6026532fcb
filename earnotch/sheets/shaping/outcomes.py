"""One column of outcomes from the several places in which a register may tell them."""

import polars as pl

from earnotch.sheets.shaping.cell_text import Mask
from earnotch.sheets.shaping.draft import Draft


def set_outcomes(draft: Draft, outcomes: list[tuple[str, str, Mask]]) -> None:
    """Each of `outcomes` is the column that tells it, an outcome, and its rows. A death outweighs the rest."""
    given = draft.column("outcome")
    combined = pl.col(given) if given else pl.lit(None, pl.String)
    for _, outcome, rows in sorted(outcomes, key=lambda own: ("held", "adopted", "euthanised", "died").index(own[1])):
        outweighs = combined.is_null() | (outcome != "held")
        combined = pl.when(pl.Series(rows), outweighs).then(pl.lit(outcome)).otherwise(combined)
    draft.make("outcome", combined, [column for column in (given, *(own[0] for own in outcomes)) if column])
