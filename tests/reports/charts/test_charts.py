import re
from xml.etree import ElementTree

import numpy as np
import polars as pl
import pytest
import shapely
from matplotlib.image import imread

from earnotch.readers.boundaries import Boundary
from earnotch.reports.charts import series
from earnotch.reports.charts.drawing import Drawing
from earnotch.reports.charts.maps import zone_map
from earnotch.reports.charts.style import Style
from earnotch.reports.content.illustrations import _without_spikes
from tests.messages.test_language import language

STYLE = Style(language("en"), "#12436d", "#b84a00")


def words(svg):
    return [node.text for node in ElementTree.fromstring(svg) if node.tag.endswith("text")]


def grid(names):
    return [Boundary(name, shapely.box(i % 10, i // 10, i % 10 + 1, i // 10 + 1)) for i, name in enumerate(names)]


@pytest.mark.parametrize("form", ["Greater Ward {}", "{}"])
def test_a_map_numbers_only_the_zones_that_have_a_row(form):
    names = [form.format(number) for number in range(1, 61)]
    listed = {name: number for number, name in enumerate(names, 1) if number % 7 == 0}
    drawn = zone_map(STYLE, grid(names), dict.fromkeys(names, 0.5), listed, 0.7, 300)
    assert words(drawn.svg) == [str(number) for number in listed.values()]


def test_a_name_on_a_map_stays_text():
    drawn = zone_map(STYLE, grid(["<b>&x"]), {}, {"<b>&x": 1}, 0.7, 300)
    assert words(drawn.svg) == ["<b>&x"] and drawn.has_unsurveyed


@pytest.mark.parametrize("seed", range(30))
def test_any_series_lies_within_its_chart_under_distinct_ticks(seed):
    random = np.random.default_rng(seed)
    months = [f"{2020 + month // 12}-{month % 12 + 1:02}" for month in sorted(random.choice(80, 1 + seed, False))]
    values = 10 ** random.uniform(-1, 6) * random.lognormal(0, 0.5, len(months))
    upper = np.where(random.random(len(months)) < 0.2, np.nan, values * 1.5)
    rows = pl.DataFrame({"month": months, "value": values, "lower": values / 1.5, "upper": upper})
    svg = series.band(STYLE, rows, "value", "Line", (493, 150))
    points = np.array(re.findall(r"[ML](\S+?) ([-\d.]+|nan)", svg), dtype=float)
    assert (points >= 0).all() and (points <= (493, 150)).all()
    ticks = [float(word.replace(",", "")) for word in words(svg)[:6] if re.fullmatch(r"[\d,.]+", word)][:3]
    assert ticks[0] == 0 and ticks[1] > 0


def test_a_first_month_and_the_start_of_a_round_are_not_plotted():
    history = pl.DataFrame(
        [
            ("2015-01", 900, 0.01, 0.9),
            ("2015-11", 3000, 0.4, 0.2),
            ("2016-05", 2800, 0.45, 0.2),
            ("2016-10", 300, 0.3, 0.3),
            ("2016-11", 3000, 0.5, 0.2),
        ],
        ["month", "dogs_seen", "marked_share", "cv"],
        orient="row",
    )
    assert _without_spikes(history)["month"].to_list() == ["2015-11", "2016-05", "2016-11"]


def test_a_drawing_is_saved_as_its_svg_would_show_it(tmp_path):
    drawing = Drawing(72, 72)
    drawing.boxes([(0, 0, 36, 18)], "#ff0000")
    drawing.lines([[(0, 54), (72, 54), (72, 30)]], "#0000ff", 4)
    drawing.add_margins(top=72, sides=0, bottom=0)
    drawing.save(tmp_path / "saved.png")
    pixels = imread(tmp_path / "saved.png")[..., :3].round().tolist()
    assert (len(pixels), len(pixels[0])) == (400, 200)
    assert [pixels[y][x] for x, y in ((50, 225), (50, 350), (180, 330), (50, 25))] == [
        [1, 0, 0], [0, 0, 1], [1, 1, 1], [1, 1, 1],
    ]  # fmt: skip
