"""The typeface of the reports: Noto Sans, which covers Latin, Cyrillic and Devanagari."""

from importlib.resources import files
from pathlib import Path

FONT = Path(str(files("fontpkg_noto_sans"))) / "files" / "NotoSans[wdth,wght].ttf"
