"""A sample of areas as a list to fill in and a map to take into the field."""

import math
from collections.abc import Sequence
from pathlib import Path

import polars as pl
import shapely
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from shapely.plotting import patch_from_polygon

from earnotch.estimators.design.sampling import Sample
from earnotch.evaluation.surveys.area_samples import Area
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.reports.charts.style import font_family
from earnotch.reports.exports.csv_text import as_text

_COLOURS = {"blue": "#56b4e9", "orange": "#e69f00", "green": "#009e73", "pink": "#cc79a7"}


def write_sample(areas: Sequence[Area], sample: Sample, title: str, stem: Path) -> tuple[Path, Path]:
    stem = stem.with_suffix("") if stem.suffix.lower() in (".csv", ".png") else stem
    table, picture = Path(f"{stem}.csv"), Path(f"{stem}.png")
    if table.exists():
        raise UsageError(Message("calculators.sample_exists", file=table))
    points = [area.shape.representative_point() for area in areas]
    columns: dict[str, Sequence[object]] = {
        "block": [area.name for area in areas],
        "stratum": [area.stratum for area in areas],
        "unit": [" / ".join(area.units) or None for area in areas],
        "colour": [list(_COLOURS)[colour] for colour in sample.colours],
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
    table.write_bytes(as_text(rows).write_csv().encode())
    _map(areas, sample, title).savefig(picture, dpi=170)
    return table, picture


def _map(areas: Sequence[Area], sample: Sample, title: str) -> Figure:
    figure = Figure(figsize=(8, 9), layout="constrained")
    axes = figure.subplots()
    for number, area in enumerate(areas):
        is_chosen = number in sample.chosen
        colour = list(_COLOURS.values())[sample.colours[number] if sample.colours else 0]
        fill = colour if is_chosen else (colour, 0.16) if sample.colours else "#f2f2f2"
        for part in shapely.get_parts(shapely.get_parts(shapely.orient_polygons(area.shape))):
            if isinstance(part, shapely.Polygon):
                edge = (
                    {"edgecolor": "#222222", "zorder": 2} if is_chosen else {"edgecolor": "#999999", "linewidth": 0.4}
                )
                axes.add_patch(patch_from_polygon(part, facecolor=fill, **edge))
        if is_chosen:
            point, halo = area.shape.representative_point(), [withStroke(linewidth=2.5, foreground="white")]
            label = axes.text(point.x, point.y, area.name, size=8, family=font_family(), parse_math=False)
            label.set(ha="center", va="center", path_effects=halo)
    axes.autoscale_view()
    axes.set_aspect(1 / max(math.cos(math.radians(areas[0].shape.centroid.y)), 0.1))
    axes.set_axis_off()
    axes.set_title(f"{title}\nOutlined areas are to be surveyed. North is up.", loc="left")
    return figure
