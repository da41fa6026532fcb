"""Dogs on the street at one time, from full counts of a random sample of blocks (WSPA 2008)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from earnotch.estimators.distributions import pooled, t_975, t_p_value
from earnotch.estimators.estimate import CheckedEstimate, raised, require, require_counts
from earnotch.messages import Message

ENOUGH_UNITS = 10


@dataclass(frozen=True)
class BlockEstimate(CheckedEstimate):
    se: float
    blocks_counted: int
    total_blocks: int
    dogs_counted: float


@dataclass(frozen=True)
class BlockChange(CheckedEstimate):
    """The estimate is the later total less the earlier."""

    before: float
    after: float
    p_value: float
    is_paired: bool
    verdict: str
    """fell, rose or unclear."""


def block_count(counts: Sequence[float], total_blocks: int, guide_variance: bool = False) -> BlockEstimate:
    """The dogs counted over the sampling fraction, with t limits.

    The guide divides the variance of the counts by n; the default, n - 1, is unbiased.
    """
    return stratified_block_count({"": counts}, {"": total_blocks}, guide_variance)


def stratified_block_count(
    counts: Mapping[str, Sequence[float]], total_blocks: Mapping[str, int], guide_variance: bool = False
) -> BlockEstimate:
    """The sum of `block_count` over strata, each of which must have been sampled."""
    require_counts(*(count for stratum in counts.values() for count in stratum))
    total, variance, freedom = _expand(counts, total_blocks, guide_variance)
    blocks, dogs = sum(map(len, counts.values())), sum(map(sum, counts.values()))
    return block_estimate(total, variance, freedom, blocks, sum(total_blocks.values()), dogs)


def block_change(
    before: Mapping[str, Mapping[str, float]], after: Mapping[str, Mapping[str, float]], total_blocks: Mapping[str, int]
) -> BlockChange:
    """A t test of two surveys, each given as stratum, then block, to count. It is paired if the blocks are the same."""
    first, second = (
        _expand({name: list(blocks.values()) for name, blocks in survey.items()}, total_blocks)
        for survey in (before, after)
    )
    is_paired = all(before[name].keys() == after[name].keys() for name in total_blocks)
    if is_paired:
        gaps = {name: [after[name][block] - dogs for block, dogs in before[name].items()] for name in total_blocks}
        _, variance, freedom = _expand(gaps, total_blocks)
    else:
        variance, freedom = pooled([first[1:], second[1:]])
    if variance < 1e-9:
        # Blocks that happen to change alike still leave the chance error of a count.
        variance = sum(
            (total_blocks[name] / len(blocks)) ** 2 * sum(blocks.values())
            for survey in (before, after)
            for name, blocks in survey.items()
        )
    gap, se = second[0] - first[0], math.sqrt(variance)
    p_value = t_p_value(gap / se, freedom) if se else 1.0
    verdict = "unclear" if p_value >= 0.05 else "rose" if gap > 0 else "fell"
    half = t_975(freedom) * se
    cautions = raised(few_units=min(sum(map(len, survey.values())) for survey in (before, after)) < ENOUGH_UNITS)
    return BlockChange(gap, gap - half, gap + half, first[0], second[0], p_value, is_paired, verdict, cautions=cautions)


def _expand(
    counts: Mapping[str, Sequence[float]], total_blocks: Mapping[str, int], guide_variance: bool = False
) -> tuple[float, float, float]:
    """The total, its variance and its degrees of freedom.

    As in the guide there is no finite-population correction, since a block's own count varies from day to day.
    """
    total, parts = 0.0, []
    require(counts, Message("surveys.no_block_counted"), "too_few_units")
    for name in dict.fromkeys([*counts, *total_blocks]):
        values = np.array(counts.get(name, ()), dtype=float)
        message = Message("surveys.no_block_total_in" if name else "surveys.no_block_total", stratum=name)
        require(name in total_blocks, message, "no_total")
        message = Message("surveys.too_few_blocks_in" if name else "surveys.too_few_blocks", stratum=name)
        require(len(values) >= 2, message, "too_few_units")
        size = total_blocks[name]
        message = Message(
            "surveys.too_many_blocks_in" if name else "surveys.too_many_blocks",
            stratum=name,
            counted=len(values),
            total=size,
        )
        require(len(values) <= size, message, "sample_exceeds_total")
        total += size * float(values.mean())
        parts.append((size**2 * float(values.var(ddof=0 if guide_variance else 1)) / len(values), len(values) - 1))
    return total, *pooled(parts)


def block_estimate(
    total: float, variance: float, freedom: float, blocks: int, total_blocks: int, dogs: float
) -> BlockEstimate:
    require(dogs > 0, Message("surveys.none_in_any_block"), "no_dogs_seen")
    # Blocks that happen to agree exactly still leave the chance error of a count.
    se = math.sqrt(variance if variance > 1e-9 or blocks == total_blocks else total**2 / dogs)
    half = t_975(freedom) * se
    cautions = raised(few_units=blocks < ENOUGH_UNITS)
    lower = min(max(total - half, dogs), total)
    return BlockEstimate(total, lower, total + half, se, blocks, total_blocks, dogs, cautions=cautions)
