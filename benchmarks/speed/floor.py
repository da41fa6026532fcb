"""The floor: DuckDB loads the files into a database and groups them by month. Prints its seconds."""

import sys
import time
from pathlib import Path

import duckdb

PLACE = {"date": "date", "city": "varchar", "zone": "varchar"}
KINDS = {
    "releases": (PLACE | {"dog_id": "varchar", "sex": "varchar"}, "count(*)"),
    "counters": (PLACE | {"team": "varchar", "marked": "int", "unmarked": "int"}, "sum(marked), sum(unmarked)"),
}

root = Path(sys.argv[1])
started = time.perf_counter()
with duckdb.connect(root / "floor.duckdb") as database:
    for kind, (columns, totals) in KINDS.items():
        # The columns are given, as guessing them would cost more than reading them.
        files = f"read_csv(?, header = true, auto_detect = false, columns = {columns})"
        database.execute(f"create table {kind} as select * from {files}", [str(root / "inbox" / kind / "*.csv")])
        database.sql(f"select city, zone, date_trunc('month', date), {totals} from {kind} group by all").fetchnumpy()
print(time.perf_counter() - started)
(root / "floor.duckdb").unlink()
