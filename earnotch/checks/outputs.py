"""Our own tables against their schemas. One that fails is a fault in earnotch, whatever the records were."""

from collections.abc import Iterable, Iterator

import polars as pl
from pandera.errors import SchemaError

from earnotch.evaluation.city import ReadOnlyTables
from earnotch.evaluation.results import FAULTY_TABLE
from earnotch.messages import Message
from earnotch.messages.problems import Problem
from earnotch.schemas.outputs import TABLES


def faulty_tables(groups: Iterable[ReadOnlyTables]) -> list[Problem]:
    """A problem for each city and table. Tables of one name are checked together, which costs little more than one."""
    parts: dict[str, list[pl.DataFrame]] = {}
    for tables in groups:
        for name, rows in tables.items():
            if rows.height:
                parts.setdefault(name, []).append(rows)
    return [problem for name, own in parts.items() for problem in _faults(name, pl.concat(own, rechunk=False))]


def _faults(name: str, rows: pl.DataFrame) -> Iterator[Problem]:
    table = TABLES[name]
    try:
        table.schema.validate(rows)
    except SchemaError:
        broken = [(rule, set(rows.filter(~rule.is_met)["city"])) for rule in table.rules]
        if not any(cities for _, cities in broken):
            raise
        for city in rows["city"].unique(maintain_order=True):
            if columns := [column for rule, cities in broken if city in cities for column in rule.columns]:
                message = Message("checks.faulty_table", table=name, columns=dict.fromkeys(columns))
                yield Problem("blocking", FAULTY_TABLE, message, value=name, city=city)
