"""A picture, in points from its top left corner."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.reports.charts.lettering import TEXT_SIZE, Text, outline, text_width

Point = tuple[float, float]
_OCTAGON = ((1, 0.4), (0.4, 1), (-0.4, 1), (-1, 0.4), (-1, -0.4), (-0.4, -1), (0.4, -1), (1, -0.4))


_DOTS_PER_INCH = 200


@dataclass(frozen=True)
class Shape:
    """Lines or, with a `fill`, the areas that they enclose."""

    runs: list[list[Point]]
    fill: str | None
    stroke: str | None
    width: float
    dashes: Sequence[float] = ()
    """In widths."""
    opacity: float = 1

    def svg(self) -> str:
        runs = ("L".join(f"{x:.1f} {y:.1f}" for x, y in run) for run in self.runs)
        data = "".join(f"M{run}{'Z' if self.fill else ''}" for run in runs)
        look = f'fill="{self.fill or "none"}"' + f' stroke="{self.stroke}" stroke-width="{self.width}"' * bool(
            self.stroke
        )
        if self.dashes:
            look += f' stroke-dasharray="{" ".join(str(self.width * dash) for dash in self.dashes)}"'
        return f'<path d="{data}" {look}' + f' fill-opacity="{self.opacity}"' * (self.opacity < 1) + "/>"


@dataclass
class Drawing:
    """Shapes that look alike are given together, as typesetting costs far more for an element than for a point."""

    width: float
    height: float
    elements: list[Shape | Text] = field(default_factory=list)
    corner: Point = (0, 0)
    """Where the top left corner lies, once there are margins."""

    def lines(self, lines: Iterable[Iterable[Point]], colour: str, width: float, dashes: Sequence[float] = ()) -> None:
        if runs := _runs(lines):
            self.elements.append(Shape(runs, None, colour, width, dashes))

    def areas(self, rings: Iterable[Iterable[Point]], colour: str, edge: str | None = None, opacity: float = 1) -> None:
        if runs := _runs(rings):
            self.elements.append(Shape(runs, colour, edge, 0.5, opacity=opacity))

    def boxes(self, corners: Iterable[tuple[float, float, float, float]], colour: str) -> None:
        self.areas((((x0, y0), (x1, y0), (x1, y1), (x0, y1)) for x0, y0, x1, y1 in corners), colour)

    def dots(self, centres: Iterable[Point], colour: str, radius: float) -> None:
        """Octagons, which at this size pass for circles and are far quicker to typeset."""
        self.areas((((x + radius * dx, y + radius * dy) for dx, dy in _OCTAGON) for x, y in centres), colour)

    def text(self, text: str, x: float, y: float, colour: str, align: float = 0, size: float = TEXT_SIZE) -> None:
        """`y` is the middle of the line, and `align` the share of its width that lies left of `x`."""
        self.elements.append(Text(text, x - align * text_width(text, size), y + 0.36 * size, colour, size))

    def add_margins(self, top: float, sides: float, bottom: float) -> None:
        """What is drawn keeps its coordinates, so the top margin's are negative."""
        self.width, self.height = self.width + 2 * sides, self.height + top + bottom
        self.corner = self.corner[0] - sides, self.corner[1] - top

    def svg(self) -> str:
        (x, y), width, height = self.corner, f"{self.width:.1f}", f"{self.height:.1f}"
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
            f'viewBox="{x:g} {y:g} {width} {height}" stroke-linejoin="round">'
            f"{''.join(element.svg() for element in self.elements)}</svg>"
        )

    def save(self, path: Path) -> None:
        """matplotlib only writes the file, which it can do on a machine that lacks the reports' Pango."""
        from matplotlib.figure import Figure
        from matplotlib.patches import PathPatch
        from matplotlib.path import Path as Outline
        from matplotlib.transforms import Affine2D

        if path.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise UsageError(Message("calculators.unknown_picture_format", file=path.name))
        figure, (x, y) = Figure(figsize=(self.width / 72, self.height / 72)), self.corner
        to_page = Affine2D().translate(-x, -y - self.height).scale(1 / 72, -1 / 72) + figure.dpi_scale_trans
        for one in self.elements:
            if isinstance(one, Text):
                placed = Affine2D().scale(1, -1).translate(one.left, one.baseline)
                patch = PathPatch(outline(one.text, one.size).transformed(placed), facecolor=one.colour, linewidth=0)
            else:
                runs = (Outline([*run, run[0]], closed=True) if one.fill else Outline(run) for run in one.runs)
                patch = PathPatch(Outline.make_compound_path(*runs), facecolor=(one.fill or "none", one.opacity))
                patch.set(edgecolor=one.stroke or "none", linewidth=one.width, joinstyle="round")
                patch.set_linestyle((0, one.dashes) if one.dashes else "solid")
            patch.set_transform(to_page)
            figure.add_artist(patch)
        figure.savefig(path, dpi=_DOTS_PER_INCH)


def _runs(lines: Iterable[Iterable[Point]]) -> list[list[Point]]:
    return [run for line in lines if (run := list(line))]
