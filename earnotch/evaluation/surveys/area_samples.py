"""From a boundary file to a sample of its areas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl
import shapely
from shapely.geometry.base import BaseGeometry

from earnotch import estimators
from earnotch.core.names import words
from earnotch.estimators.design.sampling import Sample
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.readers import limits
from earnotch.readers.boundaries import read_boundaries, read_features

COLOURS = {"blue": "#56b4e9", "orange": "#e69f00", "green": "#009e73", "pink": "#cc79a7"}
"""Of a checkerboard."""
_GAP_DEGREES = 2e-5
"""About two metres. Drawn boundaries seldom meet exactly."""


@dataclass(frozen=True)
class Area:
    name: str
    shape: BaseGeometry
    stratum: str | None
    units: tuple[str, ...]
    """The larger units that hold it, largest first."""


def read_areas(file: Path, name_property: str | None, stratum: str | None, stages: Sequence[str]) -> list[Area]:
    """In reading order: across the map and then down it."""
    limits.require_size(file.stat().st_size)
    content = file.read_bytes()
    features = read_features(content, file.name)
    known = {words(key): key for properties, _ in features for key in properties}
    for wanted in filter(None, (name_property, stratum, *stages)):
        if words(wanted) not in known:
            raise UsageError(
                Message("calculators.unknown_property", file=file.name, property=wanted, properties=known.values())
            )
    try:
        boundaries = read_boundaries(content, file.name, name_property)
    except UsageError:
        raise UsageError(Message("calculators.areas_unnamed", properties=known.values())) from None
    tree, areas = shapely.STRtree([shape for _, shape in features]), []
    for boundary in boundaries:
        overlaps = {int(i): features[i][1].intersection(boundary.area).area for i in tree.query(boundary.area)}
        properties = features[max(overlaps, key=overlaps.__getitem__)][0]
        values = {
            wanted: str(properties.get(known[words(wanted)]) or "(blank)")
            for wanted in filter(None, (stratum, *stages))
        }
        areas.append(
            Area(boundary.name, boundary.area, values.get(stratum or ""), tuple(values[stage] for stage in stages))
        )
    areas.sort(key=lambda area: -area.shape.centroid.y)
    width = math.isqrt(len(areas)) or 1
    lines = (areas[start : start + width] for start in range(0, len(areas), width))
    return [area for line in lines for area in sorted(line, key=lambda area: area.shape.centroid.x)]


def neighbours(areas: Sequence[Area]) -> list[list[int]]:
    """Areas that share a stretch of boundary. Meeting at a corner does not count."""
    shapes = [area.shape for area in areas]
    grown = shapely.buffer(shapes, _GAP_DEGREES, quad_segs=1)
    found: list[list[int]] = [[] for _ in areas]
    for one, other in shapely.STRtree(grown).query(grown, "intersects").T.tolist():
        if one < other and grown[one].intersection(grown[other]).length > 40 * _GAP_DEGREES:
            found[one].append(other)
            found[other].append(one)
    return [sorted(others) for others in found]


def draw_areas(
    areas: Sequence[Area], design: str, size: int | None, stages: Sequence[int], seed: int
) -> tuple[Sample, list[Message]]:
    """The sample, and anything that its user should know."""
    strata = [area.stratum for area in areas]
    if design == "checkerboard":
        touching = neighbours(areas)
        sample = estimators.checkerboard_sample(touching, seed, size)
        clashes = sum(sample.colours[a] == sample.colours[b] for a, others in enumerate(touching) for b in others) // 2
        return sample, [Message("calculators.colours_clash", pairs=clashes)] if clashes else []
    if design == "multistage":
        sample = estimators.multistage_sample([area.units for area in areas], [*stages, size or 0], seed, strata)
        return sample, [Message("calculators.weigh_by_chance")]
    if design == "stratified":
        return estimators.stratified_sample(strata, size or 0, seed), []
    return estimators.random_sample(len(areas), size or 0, seed), []


def sample_list(areas: Sequence[Area], sample: Sample) -> pl.DataFrame:
    """Every area, those chosen first, to be filled in with their counts."""
    points = [area.shape.representative_point() for area in areas]
    columns: dict[str, Sequence[object]] = {
        "block": [area.name for area in areas],
        "stratum": [area.stratum for area in areas],
        "unit": [" / ".join(area.units) or None for area in areas],
        "colour": [list(COLOURS)[colour] for colour in sample.colours],
        "selected": ["yes" if number in sample.chosen else "no" for number in range(len(areas))],
        "chance": sample.chances,
        "latitude": [round(point.y, 6) for point in points],
        "longitude": [round(point.x, 6) for point in points],
    }
    rows = pl.DataFrame({name: values for name, values in columns.items() if any(values)})
    rows = rows.sort("selected", descending=True, maintain_order=True)
    if not areas[0].units:
        # Block counts need equal chances within a stratum, which a multistage sample does not give.
        rows = rows.with_columns(date=None, dogs=None)
    return rows
