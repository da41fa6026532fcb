"""The output tables that are written out, in parts that can be told to be unchanged."""

from earnotch.core.digests import hashed
from earnotch.evaluation.city import ReadOnlyTables
from earnotch.evaluation.results import ACROSS_CITIES, Results
from earnotch.schemas.outputs import TABLES, column_types

FILE_TABLES = [name for name in TABLES if name not in ("inputs", "revisions")]
"""Those two are sheets of the workbook only."""
WHOLE_TABLES = ("problems", *ACROSS_CITIES)
"""One city's records can change their rows for another."""


def table_parts(results: Results, name: str) -> dict[str, ReadOnlyTables]:
    """Where a table's rows are, in order, under digests of what they were made from. Empty if no city has it."""
    if name == "problems":
        whole = results.problems.select(*column_types(name))
    elif name in WHOLE_TABLES and name in results.table_names:
        whole = results.table(name)
    else:
        return {results.digests[city]: tables for city, tables in results.cities.items() if name in tables}
    return {hashed(whole.write_csv()): {name: whole}}
