"""The share of dogs marked in each zone, on the configured boundaries."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from earnotch.readers.boundaries import Boundary
from earnotch.reports.charts.drawing import Drawing, Point
from earnotch.reports.charts.lettering import can_draw, text_width, wrapped
from earnotch.reports.charts.style import INK, MUTED, Style, tint

HATCHING = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 11 7">'
    f'<path d="M-4 7l7-7M0 7l7-7M4 7l7-7M8 7l7-7" stroke="{MUTED}" stroke-width="0.4"/></svg>'
)
BARS = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 11 7">'
    f'<path d="M2.5 0v7M5.5 0v7M8.5 0v7" stroke="{MUTED}" stroke-width="0.6"/></svg>'
)
"""Upright, over a predicted zone's colour. The slanting lines of HATCHING are for a zone with no colour."""
_STRENGTHS = (0.1, 0.34, 0.68, 1.0)
_NAME_SIZE, _NUMBER_SIZE = 7.5, 6.0
_MOST_NAMED = 25


@dataclass(frozen=True)
class ZoneMap:
    svg: str
    key: list[tuple[str, str]]
    """Each colour with its meaning."""
    is_numbered: bool
    """The names did not fit, so zones bear their numbers in the table."""
    has_unsurveyed: bool
    has_predicted: bool


def zone_map(
    style: Style,
    boundaries: Sequence[Boundary],
    shares: Mapping[str, float | None],
    numbers: Mapping[str, int],
    target: float,
    most_height: float,
    predicted: Collection[str] = (),
) -> ZoneMap:
    """`numbers` has the zones that have a row in the table beside the map. No other is labelled."""
    t = style.t
    breaks = [round(target * part, 1) for part in (3 / 7, 5 / 7)] if target >= 0.5 else [target / 3, target * 2 / 3]
    breaks.append(target)
    colours = [tint(style.colour, strength) for strength in _STRENGTHS]
    areas, height = on_page([boundary.area for boundary in boundaries], style.width, most_height)
    names = [boundary.name for boundary in boundaries]
    centres = centres_of(areas)
    listed = [name if name in numbers else "" for name in names]
    can_name = len(names) <= _MOST_NAMED and can_draw("".join(names))
    named = _placed([wrapped(name, 52, _NAME_SIZE) for name in listed], centres, _NAME_SIZE) if can_name else {}
    is_small = len(named) < sum(map(bool, listed)) or any(
        box.area > 0.8 * areas[i].area for i, (_, box) in named.items()
    )
    is_numbered = is_small and not all(len(name) <= 4 and name.isascii() for name in names)
    short = [[str(numbers.get(name, "")) if is_numbered else name] for name in listed]
    size = _NUMBER_SIZE if is_small else _NAME_SIZE
    labels = _placed(short, centres, size) if is_small else named
    levels = [None if (x := shares.get(name)) is None else int(np.searchsorted(breaks, x, "right")) for name in names]

    drawing = Drawing(style.width, height)
    is_predicted = [name in predicted for name in names]
    for area, level, is_barred in zip(areas, levels, is_predicted, strict=True):
        drawing.areas(rings_of(area), "white" if level is None else colours[level], INK)
        if level is None:
            _hatch(drawing, area, 800, MUTED, 0.4)
        elif is_barred:
            _hatch(drawing, area, 0, MUTED if level < 2 else "white", 0.6)
    is_backed = [not is_small or level is None or barred for level, barred in zip(levels, is_predicted, strict=True)]
    drawing.boxes((box.bounds for index, (_, box) in labels.items() if is_backed[index]), "white")
    for index, (lines, _) in labels.items():
        (x, y), colour = centres[index], INK if is_backed[index] or (levels[index] or 0) < 2 else "white"
        for row, line in enumerate(lines):
            drawing.text(line, x, y + (row - (len(lines) - 1) / 2) * 1.2 * size, colour, 0.5, size)
    meanings = [
        t("under {share}", share=t.percent(breaks[0])),
        t.between(t.percent(breaks[0]), t.percent(breaks[1])),
        t.between(t.percent(breaks[1]), t.percent(breaks[2])),
        t("{share} or more", share=t.percent(target)),
    ]
    key = list(zip(colours, meanings, strict=True))
    return ZoneMap(drawing.svg(), key, is_numbered, None in levels, any(is_predicted))


def on_page(areas: list[BaseGeometry], width: float, most_height: float) -> tuple[list[BaseGeometry], float]:
    """In points, centred, with east-west distances true at the middle latitude."""
    west, south, east, north = shapely.total_bounds(areas)
    squeeze = np.cos(np.radians((south + north) / 2))
    scale = min((width - 8) / ((east - west) * squeeze), (most_height - 8) / (north - south))
    origin, shift = np.array([(west + east) / 2, north]), np.array([width / 2, 4])
    moved = [shapely.transform(area, lambda xy: (xy - origin) * (scale * squeeze, -scale) + shift) for area in areas]
    return [_polygons(area.simplify(0.25)) for area in moved], (north - south) * scale + 8


def _polygons(area: BaseGeometry) -> BaseGeometry:
    """Mending a drawn boundary can leave stray lines beside its polygons."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(area)))
    return shapely.orient_polygons(shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"]))


def centres_of(areas: list[BaseGeometry]) -> list[Point]:
    """Where each has most room for a label."""
    return [(line.coords[0][0], line.coords[0][1]) for line in shapely.maximum_inscribed_circle(areas, 0.5)]


def rings_of(area: BaseGeometry) -> list[list[Point]]:
    return _points(shapely.get_rings(shapely.get_parts(area)))


def _points(lines: object) -> list[list[Point]]:
    return [[(x, y) for x, y in shapely.get_coordinates(line).tolist()] for line in np.asarray(lines)]


def _hatch(drawing: Drawing, area: BaseGeometry, slant: int, colour: str, width: float) -> None:
    """Real lines, as PDF viewers and printers blur hatch patterns."""
    stripes = shapely.MultiLineString([[(x, 800), (x + slant, 0)] for x in range(-slant, int(drawing.width), 5)])
    drawing.lines(_points(shapely.get_parts(stripes.intersection(area))), colour, width)


def _placed(texts: list[list[str]], centres: list[Point], size: float) -> dict[int, tuple[list[str], BaseGeometry]]:
    """The labels that can stand without touching one placed before, with the boxes that they fill."""
    placed: dict[int, tuple[list[str], BaseGeometry]] = {}
    for index, (lines, (x, y)) in enumerate(zip(texts, centres, strict=True)):
        across, up = max(text_width(line, size) for line in lines) / 2 + size / 5, len(lines) * size * 0.62
        box = shapely.box(x - across, y - up, x + across, y + up)
        if lines != [""] and not shapely.intersects(box, [other for _, other in placed.values()]).any():
            placed[index] = lines, box
    return placed
