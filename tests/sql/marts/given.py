"""Given and expected rows for a mart, written as CSV. The real migrations and staging views lie between them."""

import csv
from functools import cache
from pathlib import Path
from textwrap import dedent

import polars as pl

import earnotch.sql
from earnotch.sql.formats import migrate
from earnotch.sql.warehouse import Warehouse, connect

SQL = Path(earnotch.sql.__file__).parent

_USUAL = {
    "upload_id": 1, "place_id": 1, "date": "2025-03-10", "count": 1, "procedure": "sterilised", "outcome": "released",
    "status": "loaded", "standing": "current", "file": "a.csv", "stage": "reading", "city": "Testpur",
}  # fmt: skip
_ONE_UPLOAD_AND_CITY = {
    "uploads": "upload_id\n1",
    "places": "place_id,city_key,zone_key\n1,a,north\n2,a,south\n3,b,north",
}


def assert_mart(name, expected, **given):
    """Only the expected columns are compared, in any order of rows. An empty cell is null.

    A required column that is not given gets a usual value, or else 0. `row_id` and `row` count from 1.
    """
    with _database().cursor() as connection:
        connection.begin()  # Never committed.
        for table, text in (_ONE_UPLOAD_AND_CITY | given).items():
            _insert(connection, table, _rows(text))
        wanted = _rows(expected)
        columns = ", ".join(f'"{column}"::varchar as "{column}"' for column in wanted[0])
        found = Warehouse(connection).query(f"select {columns} from {name}").to_dicts()
    assert sorted(found, key=str) == sorted(wanted, key=str), f"{name} gave\n{pl.DataFrame(found).write_csv()}"


@cache
def _database():
    connection = connect(":memory:")
    migrate(connection)
    return connection


def _rows(text):
    rows = csv.DictReader(dedent(text).strip().splitlines())
    return [{name.strip(): value.strip() or None for name, value in row.items()} for row in rows]


def _insert(connection, table, rows):
    required = [
        name for name, _, nullable, *_ in connection.execute(f"describe {table}").fetchall() if nullable == "NO"
    ]
    for number, row in enumerate(rows, 1):
        usual = _USUAL | {"row_id": number, "row": number}
        whole = {name: str(usual.get(name, 0)) for name in required} | row
        names = ", ".join(f'"{name}"' for name in whole)
        connection.execute(f"insert into {table} ({names}) values ({', '.join('?' * len(whole))})", [*whole.values()])
