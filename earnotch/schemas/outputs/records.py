"""The records themselves: where they came from, what is wrong with them, and what their corrections changed."""

from earnotch.schemas.outputs.columns import CITY, MONTH, ZONE, code, count, number, table, text

TABLES = [
    table(
        "revisions",
        "Earlier months whose estimate has changed since it was reported.",
        "city month",
        city=CITY,
        month=MONTH,
        reported=number("The estimate as it was reported"),
        estimate=number("The estimate now"),
    ),
    table(
        "problems",
        "Everything found wrong with the records.",
        file=text("The uploaded file"),
        row=count("The row, as a spreadsheet numbers it"),
        column=text("The column's header"),
        value=text("The cell's text, or the name concerned"),
        severity=code("`blocking` holds mail; `error` sets a row aside; `warning` loses nothing"),
        message=text("What is wrong, and the remedy"),
        sheet=text("The sheet of a workbook"),
        city=CITY,
        zone=ZONE,
        month=text("The first month concerned"),
        check=text("The name of the check"),
        last_month=text("The last month concerned"),
    ),
    table(
        "inputs",
        "The uploaded files that these figures come from.",
        "city upload_id",
        city=CITY,
        upload_id=count('The upload\'s number in "earnotch status"'),
        file=text("The uploaded file"),
        sha256=text("The hash under which the archive keeps it"),
        rows_kept=count("Rows read"),
        rows_set_aside=count("Rows that could not be used"),
    ),
]
