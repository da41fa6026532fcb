"""The demo's workspace: the simulated records, written as staff would upload them."""

import json
from datetime import date, datetime
from pathlib import Path

import numpy as np
import polars as pl
import shapely
import xlsxwriter

from earnotch.core.months import parse_month
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.scaffold.demo.observation import counter_logs, health_reports, street_surveys
from earnotch.scaffold.demo.simulation import History, Scenario, simulate
from earnotch.settings.workspace import SETTINGS_FILE

LAST_MONTH = parse_month("2026-11")
CITY = "Demopur"
ZONES = (
    "Airport Road",
    "Civil Lines",
    "Fort",
    "Industrial Area",
    "Lake View",
    "Market",
    "Old City",
    "Railway Colony",
    "Riverside",
    "University",
)

_SETTINGS = f"""\
[programme]
name = "{CITY} ABC"
city = "{CITY}"
timezone = "Asia/Kolkata"
date_order = "dmy"
simulated = true

[[city]]
name = "{CITY}"
boundaries = "zones.geojson"

[plan]
target_month = "2028-11"
unit_cost = 1500
currency = "INR"
operations_per_month = 500
"""
_ZONE_NAME = pl.col("zone").replace_strict(dict(enumerate(ZONES)), return_dtype=pl.String)
_TALLY_HEADERS = {
    "marked_female": "Notched female",
    "marked_male": "Notched male",
    "unmarked_female": "Unnotched female",
    "unmarked_male": "Unnotched male",
}
_HEALTH_HEADERS = {
    "date": "Month",
    "bites": "Dog bites",
    "human_rabies": "Human rabies cases",
    "dog_rabies": "Rabid dogs",
}


def write_demo(root: Path, seed: int) -> History:
    """A seed always gives the same bytes, so running the demo again changes nothing."""
    first_line = f'# Simulated with seed {seed}. "earnotch init" makes a workspace for real records.\n'
    settings = root / SETTINGS_FILE
    if not (settings.is_file() and settings.read_bytes().startswith(first_line.rstrip().encode())):
        if root.exists() and any(root.iterdir()):
            raise UsageError(Message("settings.not_the_demo", root=root, seed=seed))
        root.mkdir(parents=True, exist_ok=True)
        settings.write_text(first_line + _SETTINGS, encoding="utf-8")
    random = np.random.default_rng(seed)
    history = simulate(Scenario(LAST_MONTH, zones=len(ZONES), catch_rate=0.4), random)
    for kind in ("releases", "counters", "surveys", "health"):
        (root / "inbox" / kind).mkdir(parents=True, exist_ok=True)
    (root / "zones.geojson").write_text(json.dumps(_boundaries()), encoding="utf-8")
    _write_register(root / "inbox" / "releases", history.clinic)
    counters = counter_logs(history, random).with_columns(_ZONE_NAME, team=pl.format("Team {}", "team"))
    for (year,), rows in counters.group_by(pl.col("date").dt.year()):
        rows.rename(_TALLY_HEADERS).write_csv(root / f"inbox/counters/team-counts-{year}.csv", date_format="%d/%m/%Y")
    surveys = street_surveys(history, random).with_columns(_ZONE_NAME, route=pl.format("R{}", "route"))
    for (month,), rows in surveys.group_by(pl.col("date").dt.strftime("%Y-%m")):
        rows.write_csv(root / f"inbox/surveys/street-survey-{month}.csv", separator=";", decimal_comma=True)
    health = health_reports(history, random).rename(_HEALTH_HEADERS)
    health.write_csv(root / "inbox/health/bites-and-rabies.csv", date_format="%Y-%m")
    return history


def _write_register(folder: Path, clinic: pl.DataFrame) -> None:
    """A workbook for each year, with a sheet for each month, a title above the header and a total below."""
    register = clinic.select(
        pl.col("date").alias("Date of Release"),
        pl.format("DP{}", pl.col("dog_id").cast(pl.String).str.zfill(5)).alias("Tag No."),
        _ZONE_NAME.alias("Zone"),
        pl.col("sex").str.head(1).str.to_uppercase().alias("Gender"),
        *(pl.col(name).str.to_titlecase().alias(name.title()) for name in ("age", "procedure", "outcome")),
        pl.col("pregnant").replace_strict({True: "Yes", False: "No"}, default=None).alias("Pregnant"),
    )
    for (year,), of_year in register.group_by(pl.col("Date of Release").dt.year()):
        with xlsxwriter.Workbook(
            folder / f"clinic-register-{year}.xlsx", {"default_date_format": "dd/mm/yyyy"}
        ) as book:
            book.set_properties({"created": datetime(year, 1, 1)})
            for (month,), rows in of_year.group_by(pl.col("Date of Release").dt.month(), maintain_order=True):
                sheet = book.add_worksheet(f"{date(year, month, 1):%b}")
                sheet.set_column(0, rows.width, 16)
                sheet.write(0, 0, f"{CITY} ABC centre: release register (simulated)")
                for number, row in enumerate([rows.columns, *rows.rows(), ("Total", rows.height)], 2):
                    sheet.write_row(number, 0, row)


def _boundaries() -> dict[str, object]:
    """An invented town, placed in the open sea so that it is mistaken for no real one."""
    angle = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    radius = 1 + 0.12 * np.sin(3 * angle + 1) + 0.07 * np.cos(5 * angle) + 0.03 * np.sin(11 * angle)
    outline = shapely.Polygon(np.column_stack([1.25 * radius * np.cos(angle), radius * np.sin(angle)]))
    turn = np.arange(len(ZONES)) * np.pi * (3 - np.sqrt(5))
    reach = 0.9 * np.sqrt((np.arange(len(ZONES)) + 0.4) / len(ZONES))
    centres = shapely.multipoints(np.column_stack([1.25 * reach * np.cos(turn), reach * np.sin(turn)]))
    cells = shapely.get_parts(shapely.voronoi_polygons(centres, extend_to=outline, ordered=True))
    areas = shapely.transform(shapely.intersection(cells, outline), lambda xy: (xy * 0.06 + (66, 12)).round(5))
    features = [
        {"type": "Feature", "properties": {"zone": zone}, "geometry": area.__geo_interface__}
        for zone, area in zip(ZONES, areas, strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}
