"""Fitting a report to its pages. It is laid out, measured at its anchors, and laid out again only if it must be."""

from collections.abc import Mapping

from weasyprint import Document

from earnotch.reports.pdf.typesetting import Typesetter

_TOP, _BOTTOM = 48.0, 788.0
"""Of a page's text, in points."""
_PAGE = _BOTTOM - _TOP
_CHART, _LEAST_CHART, _MOST_CHART = 170.0, 85.0, 260.0
_LEAST_MAP, _MOST_MAP = 170.0, 430.0
_ROW = 15.6
_COUNCIL_PAGES, _MAIN_PAGES = 4, 6
_MOST_COUNCIL_ZONES = 110
_MOST_SECTIONS = 20
_FEW_LINES = 0.2
"""Of a page."""
_TRIES = 4


def _depth(document: Document, anchor: str) -> float | None:
    """How far into the document an anchor lies, in pages. A user's template may not have it."""
    for number, page in enumerate(document.pages):
        if anchor in page.anchors:
            return number + min(max(float(page.anchors[anchor][1]) * 0.75 - _TOP, 0) / _PAGE, 0.999)
    return None


def _chart_height(typesetter: Typesetter, report: str, context: Mapping[str, object]) -> float:
    """That at which the main chart fills page 1; 0 if there is no room for it."""
    page = typesetter.lay_out("front_alone.html", {**context, "report": report, "chart_height": _LEAST_CHART})
    end = _depth(page, "front-end")
    if end is None:
        return _CHART
    return min(_LEAST_CHART + max((1 - end) * _PAGE - 6, 0), _MOST_CHART) if end < 1 else 0


def fitted_brief(typesetter: Typesetter, context: Mapping[str, object], zones: int) -> Document:
    """Page 1 stands alone. The map, and then the table of zones, give way until the last page is well filled."""
    sizes = {
        "map_height": min(_PAGE - 210 - _ROW * zones, _MOST_MAP) if zones <= 22 else _MOST_MAP,
        "most_zones": min(zones, _MOST_COUNCIL_ZONES),
        "shows_work": True,
    }
    sizes["chart_height"] = _chart_height(typesetter, "council.html", {**context, **sizes})
    for _ in range(_TRIES):
        document = typesetter.lay_out("council.html", {**context, **sizes})
        if not (smaller := _shorter_end(document, sizes["map_height"], int(sizes["most_zones"]), zones)):
            break
        sizes |= smaller
    return document


def _shorter_end(document: Document, map_height: float, listed: int, zones: int) -> dict[str, float]:
    pages = len(document.pages)
    if pages > 2 and _depth(document, "work"):
        return {"shows_work": False}
    end = _depth(document, "end") or pages
    over = (end - min(pages - 1, _COUNCIL_PAGES)) * _PAGE + 2 * _ROW
    if pages > _COUNCIL_PAGES or (pages > 2 and over < 0.55 * _PAGE):
        # A block that moved to the last page left a gap behind it, so less than `over` may do.
        if _depth(document, "zone-map") is not None and map_height - _LEAST_MAP > 0.6 * over and zones <= 60:
            return {"map_height": max(map_height - over, _LEAST_MAP)}
        if pages > _COUNCIL_PAGES or zones > 60:
            table = max((end - 1) * _PAGE - map_height, over)
            return {"most_zones": max(10, int(listed * (1 - over / table)))}
    return {}


def fitted_evaluation(typesetter: Typesetter, context: Mapping[str, object]) -> Document:
    """Sections that would take the main part past its pages move to the annex, the last first.

    Tables close up if that may save a last page of a few lines.
    """
    first: dict[str, float] = {"most_sections": _MOST_SECTIONS, "is_tight": False}
    first["chart_height"] = _chart_height(typesetter, "funder.html", {**context, **first})
    document = typesetter.lay_out("funder.html", {**context, **first})
    ends = [end for number in range(_MOST_SECTIONS) if (end := _depth(document, f"section-end-{number}"))]
    if ends and ends[-1] >= _MAIN_PAGES:
        change = {"most_sections": max(sum(end < _MAIN_PAGES for end in ends), 1)}
        return typesetter.lay_out("funder.html", {**context, **first, **change})
    if (end := _depth(document, "end")) and end > 1 and end % 1 < _FEW_LINES:
        tight = typesetter.lay_out("funder.html", {**context, **first, "is_tight": True})
        return tight if len(tight.pages) < len(document.pages) else document
    return document
