"""tables.xlsx: the figures of the reports, formatted, with a sheet that explains the columns."""

import io
from datetime import datetime
from typing import Any

import polars as pl
import xlsxwriter

from earnotch.core.months import first_day, month_label
from earnotch.reports.content.report_data import ReportData
from earnotch.schemas.outputs import TABLES
from earnotch.settings import Settings

_MOST_ROWS = 50_000
"""A longer table keeps the rows that the reports show; the CSV file has the rest."""


def workbook(settings: Settings, month: int, cities_data: list[ReportData]) -> bytes:
    tables = _tables(cities_data)
    sheets = {name: _shortened(table) for name, table in tables.items() if table.height}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        title = f"{settings.programme.name}, {month_label(month)}{' (simulated data)' * settings.programme.simulated}"
        day = first_day(month)
        book.set_properties({"title": title, "created": datetime(day.year, day.month, 1)})
        header = book.add_format(
            {
                "bold": True,
                "font_color": "white",
                "bg_color": settings.report.colour,
                "text_wrap": True,
                "valign": "top",
            }
        )
        cut = {name for name, sheet in sheets.items() if sheet.height < tables[name].height}
        _write_guide(book, header, title, sheets, cut)
        for name, table in sheets.items():
            _write_table(book, header, name, table)
    return content.getvalue()


def _tables(cities_data: list[ReportData]) -> dict[str, pl.DataFrame]:
    names = dict.fromkeys(["estimates", *(name for own in cities_data for name in own.tables)])
    tables = {name: pl.concat(own.tables[name] for own in cities_data if name in own.tables) for name in names}
    problems = pl.concat(own.problems.drop("is_own", "message_json") for own in cities_data).unique(maintain_order=True)
    return tables | {
        "revisions": pl.concat(own.revisions for own in cities_data),
        "problems": problems,
        "inputs": pl.concat(own.inputs for own in cities_data),
    }


def _shortened(table: pl.DataFrame) -> pl.DataFrame:
    month = next((name for name in ("month", "to_month") if name in table.columns), None)
    if table.height > _MOST_ROWS and month and "level" in table.columns:
        is_counted = pl.col("dogs_seen") > 0 if "dogs_seen" in table.columns else pl.lit(True)
        latest = pl.col(month).filter(is_counted).max().over("city")
        table = table.filter((pl.col("level") == "city") | (pl.col(month) == latest))
    elif table.height > _MOST_ROWS and "marked_alive" in table.columns:
        totals = table.group_by("city", "month", maintain_order=True).agg(pl.col("released", "marked_alive").sum())
        table = pl.concat([table.clear(), totals], how="diagonal")
    return table.head(1_000_000)


def _write_guide(book: Any, header: Any, title: str, sheets: dict[str, pl.DataFrame], cut: set[str]) -> None:
    sheet = book.add_worksheet("About")
    bold, wrap = book.add_format({"bold": True, "valign": "top"}), book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 1, 26, wrap)
    sheet.set_column(2, 2, 110, wrap)
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    plain = book.add_format()
    sheet.write_string(1, 0, "Cells hold unrounded values. Empty means not known; zero means zero.", plain)
    sheet.write_row(3, 0, ("Sheet", "Column", "Meaning"), header)
    sheet.freeze_panes(4, 0)
    row = 4
    for name, table in sheets.items():
        note = f" Shortened to each city's own rows and its zones' latest; {name}.csv has every row." * (name in cut)
        sheet.write_url(row, 0, f"internal:'{name}'!A1", bold, name)
        sheet.write_string(
            row, 2, f"{TABLES[name].description}{note}", book.add_format({"bold": True, "text_wrap": True})
        )
        for offset, column in enumerate(table.columns, 1):
            sheet.write_row(row + offset, 1, (column, TABLES[name].columns[column].description))
        row += table.width + 2


def _write_table(book: Any, header: Any, name: str, table: pl.DataFrame) -> None:
    """Each cell is written as its own type, so that no text can become a formula or a link."""
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, table.columns, header)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, table.height, table.width - 1)
    for index, column in enumerate(table):
        if column.dtype.is_numeric():
            style, write, width = book.add_format({"num_format": _number_format(column)}), sheet.write_number, 11
            column = column.cast(pl.Float64)
            column = column.set(~column.is_finite().fill_null(True), None)
        elif column.dtype == pl.Boolean:
            style, write, width = None, sheet.write_boolean, 8
        else:
            column = column.cast(pl.String)
            style, write, width = (
                None,
                sheet.write_string,
                min(column.str.len_chars().fill_null(0).to_numpy().max(), 70),
            )
        sheet.set_column(index, index, max(width, len(column.name) + 2) + 2, style)
        for row, value in enumerate(column.to_list(), 1):
            if value is not None:
                write(row, index, value, style)


def _number_format(column: pl.Series) -> str:
    if column.name in ("row", "upload_id", "year", "calendar_month"):
        return "0"
    if column.dtype.is_integer():
        return "#,##0"
    if "share" in column.name or column.name.startswith("coverage"):
        return "0.0%"
    return "[>=100]#,##0;[>=10]0.0;0.000"
