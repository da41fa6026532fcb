"""The templates, and the files that the browser fetches. All come from the package."""

import gzip
import hashlib
import mimetypes
from functools import cache
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from earnotch.api.view.dashboard import REPORT_FONT, REPORT_TEMPLATES

_HERE = Path(__file__).parent
FILES = {path.name: path for path in (_HERE / "static").iterdir()} | {"noto-sans.ttf": REPORT_FONT}


@cache
def packed(name: str) -> tuple[bytes, str]:
    """The file compressed, and its media type."""
    kind = {".js": "text/javascript", ".ttf": "font/ttf"}.get(Path(name).suffix) or mimetypes.guess_type(name)[0]
    return gzip.compress(FILES[name].read_bytes(), 6), str(kind)


@cache
def address(name: str) -> str:
    """It changes with the file, so browsers may keep it for ever."""
    return f"/static/{name}?v={hashlib.sha256(FILES[name].read_bytes()).hexdigest()[:8]}"


TEMPLATES = Environment(
    loader=FileSystemLoader([_HERE / "templates", REPORT_TEMPLATES]),
    autoescape=True,
    undefined=StrictUndefined,
)
TEMPLATES.globals["static"] = address
TEMPLATES.filters["svg_url"] = lambda svg: f"data:image/svg+xml,{quote(svg)}"  # The reports' macros ask for it.
