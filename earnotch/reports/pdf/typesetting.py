"""Templates to tagged PDF, loading nothing from beyond the package and the workspace."""

import base64
import gc
import io
import mimetypes
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

import jinja2
from fontTools.ttLib import TTFont
from jinja2.sandbox import SandboxedEnvironment
from weasyprint import CSS, HTML, Document
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from earnotch.messages import Message, as_written
from earnotch.messages.errors import UsageError
from earnotch.reports.charts.style import FAMILY, FONT
from earnotch.settings.reports import OVERRIDES

BUILT_IN = Path(__file__).parents[1] / "templates"


class _LocalFetcher(URLFetcher):  # type: ignore[misc]
    def __init__(self, *roots: Path) -> None:
        super().__init__(allowed_protocols=("data",))
        self._roots = [root.resolve() for root in roots]

    def fetch(self, url: str, headers: Any = None) -> Any:
        parts = urlsplit(url)
        if parts.scheme != "file" or parts.netloc:
            return super().fetch(url, headers)
        path = Path(url2pathname(parts.path)).resolve()
        if not any(path.is_relative_to(root) for root in self._roots):
            raise ValueError(f"{path} is outside the workspace")
        kind = mimetypes.guess_type(path)[0] or "application/octet-stream"
        return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": kind})


class _WorkspaceLoader(jinja2.FileSystemLoader):
    def get_source(self, environment: jinja2.Environment, template: str) -> Any:
        source = super().get_source(environment, template)
        if not Path(source[1]).resolve().is_relative_to(Path(self.searchpath[0]).parent):
            raise UsageError(Message("reports.linked_template", path=f"{OVERRIDES}/{template}"))
        return source


@cache
def _environment(root: Path, overrides: frozenset[Path]) -> jinja2.Environment:
    """Jinja notices a changed template but not a new override, which a worker that lasts for months must."""
    built_in = jinja2.FileSystemLoader(BUILT_IN)
    loaders = [_WorkspaceLoader(root / OVERRIDES), built_in, jinja2.PrefixLoader({"earnotch": built_in})]
    environment = SandboxedEnvironment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        optimized=False,  # Folding constants takes longer than it saves.
    )
    environment.filters["svg_url"] = lambda svg: f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return environment


@cache
def _regular_font() -> bytes:
    """A variable font without its variations is its regular weight, which WeasyPrint would work out for each PDF."""
    content = io.BytesIO()
    with TTFont(FONT, lazy=True, recalcBBoxes=False, recalcTimestamp=False) as font:
        for table in {"fvar", "gvar", "avar", "HVAR", "MVAR", "STAT"}.intersection(font.keys()):
            del font[table]
        font.save(content)
    return content.getvalue()


class _FontFetcher(URLFetcher):  # type: ignore[misc]
    def fetch(self, url: str, headers: Any = None) -> Any:
        return URLFetcherResponse(url, _regular_font() if url == "font:400" else FONT.read_bytes())


@dataclass(frozen=True)
class Typesetter:
    root: Path
    fonts: FontConfiguration

    def lay_out(self, template: str, context: Mapping[str, object]) -> Document:
        root, overrides = self.root, frozenset((self.root / OVERRIDES).rglob("*"))
        try:
            html = _environment(root, overrides).get_template(template).render(context)
        except Exception as error:
            if not any(path.suffix == ".html" for path in overrides):
                raise
            reason = error.message if isinstance(error, UsageError) else as_written(str(error))
            if isinstance(error, jinja2.TemplateSyntaxError):
                reason = Message("reports.at_line", template=error.name, line=error.lineno, reason=reason)
            raise UsageError(Message("reports.template_failed", path=root / OVERRIDES, reason=reason)) from error
        page = HTML(string=html, base_url=f"{root.as_uri()}/", url_fetcher=_LocalFetcher(root, BUILT_IN))
        return page.render(font_config=self.fonts)


@contextmanager
def open_typesetter(root: Path) -> Iterator[Typesetter]:
    """For one PDF, which must be written before it closes. `root` is the workspace's folder."""
    fonts, was_collecting = FontConfiguration(), gc.isenabled()
    faces = "".join(
        f'@font-face {{ font-family: "{FAMILY}"; font-weight: {x}; src: url(font:{x}) }}' for x in (400, 700)
    )
    # A layout is a great many objects that all stay alive, and looking among them for garbage is wasted time.
    gc.disable()
    try:
        CSS(string=faces, font_config=fonts, url_fetcher=_FontFetcher())
        yield Typesetter(root, fonts)
    finally:
        # This removes WeasyPrint's temporary copies of the fonts, which a worker that is stopped would leave behind.
        fonts.__del__()
        if was_collecting:
            gc.enable()


def to_pdf(document: Document) -> bytes:
    return bytes(document.write_pdf(pdf_variant="pdf/ua-1"))
