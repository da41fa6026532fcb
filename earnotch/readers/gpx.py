"""GPX tracks, where each waypoint is a button press (as OSMTracker writes them)."""

from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.readers.grid import Grid, cells_from_rows


def read_gpx(text: str, sheet: str | None) -> Grid:
    try:
        root = fromstring(text.lstrip("\ufeff \r\n"))
    except (ParseError, DefusedXmlException) as error:
        raise RefusedFileError(Message("files.invalid_gpx", reason=error)) from None
    start = root.findtext(".//{*}trkpt/{*}time") or root.findtext("{*}wpt/{*}time")
    rows: list[list[str | None]] = [["date", "category", "latitude", "longitude", "survey_id"]]
    rows += [
        [point.findtext("{*}time"), point.findtext("{*}name"), point.get("lat"), point.get("lon"), start]
        for point in root.iterfind("{*}wpt")
    ]
    return Grid(cells_from_rows(rows), sheet)
