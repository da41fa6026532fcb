"""Capture histories: a row for each dog, a column for each occasion, and 1 where the dog was seen."""

from collections.abc import Sequence

import numpy as np

from earnotch.estimators.arrays import Flags, Floats, Ints
from earnotch.estimators.estimate import require
from earnotch.messages import Message

Histories = Sequence[str] | Sequence[Sequence[int]] | Flags | Ints
"""Strings such as "1010", or rows of 0 and 1."""


def history_matrix(histories: Histories, least_occasions: int = 2) -> Flags:
    """Dogs that were never seen are left out."""
    if not isinstance(histories, np.ndarray):
        require(len(set(map(len, histories))) <= 1, Message("calculators.ragged_histories"))
        histories = np.array([[{"0": 0, "1": 1}.get(str(cell), cell) for cell in row] for row in histories])
    require(histories.ndim == 2 and histories.size, Message("surveys.no_histories"), "no_dogs_seen")
    require(np.isin(histories, (0, 1)).all(), Message("calculators.bad_history"))
    seen = histories.astype(np.bool_)
    require(seen.any(), Message("surveys.none_on_any_occasion"), "no_dogs_seen")
    require_occasions(seen.shape[1], least_occasions)
    return seen[np.flatnonzero(seen.any(axis=1))]


def require_occasions(occasions: int, least: int) -> None:
    message = Message("surveys.too_few_occasions", least=least, occasions=occasions)
    require(occasions >= least, message, "too_few_occasions")


def first_and_last(seen: Flags) -> tuple[Ints, Ints]:
    """The occasions on which each dog was first and last seen."""
    return seen.argmax(axis=1), seen.shape[1] - 1 - seen[:, ::-1].argmax(axis=1)


def times_seen(seen: Flags) -> Floats:
    """f_k: the dogs seen once, twice and so on."""
    return np.bincount(seen.sum(axis=1), minlength=seen.shape[1] + 1)[1:].astype(np.float64)


def tallies(histories: Histories) -> tuple[list[int], list[int]]:
    """For each occasion, the dogs seen, and those of them that had been seen before."""
    seen = history_matrix(histories)
    caught = seen.sum(axis=0)
    return caught.tolist(), (caught - np.bincount(first_and_last(seen)[0], minlength=len(caught))).tolist()
