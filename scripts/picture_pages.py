"""Draw a PDF's first two pages side by side, for the README. Needs pdftoppm, from Poppler."""

import io
import subprocess
import sys
from pathlib import Path

from PIL import Image, ImageOps

pdf, picture = sys.argv[1:]
pages = []
for number in "12":
    drawn = subprocess.run(
        ["pdftoppm", "-png", "-r", "90", "-f", number, "-l", number, pdf], stdout=subprocess.PIPE, check=True
    )
    pages.append(ImageOps.expand(Image.open(io.BytesIO(drawn.stdout)), 1, "#b0b0b0"))
left, right = pages
spread = Image.new("RGB", (left.width + 12 + right.width, left.height), "white")
spread.paste(left)
spread.paste(right, (left.width + 12, 0))
Path(picture).parent.mkdir(exist_ok=True)
spread.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(picture, optimize=True)
