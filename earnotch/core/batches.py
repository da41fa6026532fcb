"""Sharing many small pieces of work among a few jobs."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def batched_by_size(items: Iterable[Item], size: Callable[[Item], float], enough: float) -> Iterator[list[Item]]:
    """In order. Each batch ends with the item that takes its size past `enough`."""
    batch: list[Item] = []
    total = 0.0
    for item in items:
        batch.append(item)
        total += size(item)
        if total > enough:
            yield batch
            batch, total = [], 0.0
    if batch:
        yield batch
