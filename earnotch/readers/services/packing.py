"""Tables as a zip of CSV files whose bytes depend on their content alone, so that no change means no new upload."""

import csv
import io
import zipfile
from collections.abc import Mapping, Sequence


def as_csv(rows: Sequence[Mapping[str, object]]) -> bytes:
    """Services leave unanswered questions out of a record, so the columns are those of all the records."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), quoting=csv.QUOTE_ALL)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(errors="replace")


def as_zip(members: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as package:
        for name in sorted(members):
            package.writestr(zipfile.ZipInfo(name), members[name], zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def without_rows(packed: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(packed)) as package:
        return as_zip({name: package.read(name).partition(b"\n")[0] + b"\n" for name in package.namelist()})
