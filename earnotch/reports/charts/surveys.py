"""The calculators' pictures, which stand alone and so bear their own titles."""

from collections.abc import Sequence

import numpy as np

from earnotch.estimators.capture.repeated_samples import SeriesEstimate
from earnotch.estimators.design.sampling import Sample
from earnotch.evaluation.surveys.area_samples import COLOURS, Area
from earnotch.messages.language import Language
from earnotch.reports.charts.drawing import Drawing
from earnotch.reports.charts.lettering import text_width
from earnotch.reports.charts.maps import centres_of, on_page, rings_of
from earnotch.reports.charts.plot import Plot, round_ticks
from earnotch.reports.charts.style import INK, MUTED, SHADE, tint

_BLUE = "#0072b2"
_TITLE_SIZE, _NAME_SIZE = 11.0, 7.0
_MAP_WIDTH, _MAP_HEIGHT = 550.0, 620.0


def marked_shares(result: SeriesEstimate) -> Drawing:
    """Caughley's check, as Totton et al. 2010 used it."""
    t, (marks, shares) = Language.of("en"), np.array([(x.marked_before, x.marked_share) for x in result.occasions]).T
    ends = np.array([0, 1.05 * marks.max()])
    low, middle, high = (ends / size for size in (result.upper, result.estimate, result.lower))
    labels = [(middle[1], f"Expected with {t.number(result.estimate)} dogs", _BLUE), (high[1], "95% limits", MUTED)]
    plot = Plot((460, 260), (0, ends[1]), max(np.nanmax(shares), high[1]), t.percent, labels)
    plot.band(ends, low, high, _BLUE, 0.18)
    plot.rule()
    plot.line(ends, middle, _BLUE)
    drawing = plot.drawing
    drawing.dots(plot.points(marks, shares), INK, 2.8)
    plot.finish([(x, t.number(x)) for x in round_ticks(ends[1], t.number, 6) if x <= ends[1]])
    drawing.text("Dogs marked so far", plot.points(ends.mean(), 0)[0][0], drawing.height + 6, MUTED, align=0.5)
    verdict = "stray from a line" if "not_linear" in result.cautions else "should lie near a line"
    return _titled(
        drawing, f"The points {verdict} through the origin", "Share of each occasion’s dogs that were marked"
    )


def sample_map(areas: Sequence[Area], sample: Sample, title: str) -> Drawing:
    shapes, height = on_page([area.shape for area in areas], _MAP_WIDTH, _MAP_HEIGHT)
    drawing, palette = Drawing(_MAP_WIDTH, height), list(COLOURS.values())
    colours = [palette[number] for number in sample.colours or [0] * len(areas)]
    for number in set(range(len(areas))).difference(sample.chosen):
        drawing.areas(rings_of(shapes[number]), tint(colours[number], 0.16) if sample.colours else SHADE, "#999999")
    for number in sample.chosen:
        drawing.areas(rings_of(shapes[number]), colours[number])
    drawing.lines((ring for number in sample.chosen for ring in rings_of(shapes[number])), INK, 1)
    for number, (x, y) in zip(sample.chosen, centres_of([shapes[number] for number in sample.chosen]), strict=True):
        half = text_width(areas[number].name, _NAME_SIZE) / 2 + 1
        drawing.boxes([(x - half, y - 4, x + half, y + 4)], "white")
        drawing.text(areas[number].name, x, y, INK, 0.5, _NAME_SIZE)
    return _titled(drawing, title, "Outlined areas are to be surveyed. North is up.")


def _titled(drawing: Drawing, title: str, subtitle: str) -> Drawing:
    drawing.text(title, 0, -28, INK, size=_TITLE_SIZE)
    drawing.text(subtitle, 0, -12, MUTED)
    drawing.add_margins(top=44, sides=14, bottom=18)
    return drawing
