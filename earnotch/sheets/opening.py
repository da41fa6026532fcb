"""A file's tables as they were typed, and the layout that applies to them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from earnotch.core.names import name_key, words
from earnotch.readers.files import Contents
from earnotch.schemas.inputs.kind import Kind
from earnotch.settings import Settings
from earnotch.sheets.shaping.draft import Draft
from earnotch.sheets.shaping.file_context import FileContext
from earnotch.sheets.shaping.matching import form_of, shape_tables, tables_in
from earnotch.sheets.shaping.tables import RawTable
from earnotch.values.places import Gazetteer


@dataclass(frozen=True)
class OpenFile:
    contents: Contents
    tables: list[RawTable]
    form: tuple[str, ...]
    """The headers by which next month's file will be known."""
    file_context: FileContext
    settings: Settings
    places: Gazetteer

    def amended(self, keys: Mapping[str, Any]) -> "OpenFile":
        layout = self.file_context.layout.amended(keys)
        is_found_anew = bool(keys.keys() & {"columns", "sheets", "skip_sheets", "date_order", "constants"})
        tables = tables_in(self.contents.grids, self.file_context.kind, layout) if is_found_anew else self.tables
        return replace(self, tables=tables, file_context=replace(self.file_context, layout=layout))

    def shape(self) -> list[Draft]:
        return shape_tables(self.tables, self.file_context)


def open_file(
    contents: Contents, file: str, kind: Kind, settings: Settings, places: Gazetteer, today: date
) -> OpenFile:
    layout = settings.layout_for(file)
    tables = tables_in(contents.grids, kind, layout)
    cities = places.cities()
    zones = [zone for city in settings.city for zone in (*city.zones, *city.zone_aliases, *city.zone_aliases.values())]
    file_context = FileContext(
        file, kind, layout, today, frozenset(map(name_key, zones)), frozenset(map(name_key, cities))
    )
    form = form_of(max(tables, key=lambda table: table.cells.height))
    opened = OpenFile(contents, tables, form, file_context, settings, places)
    if answers := settings.form_layouts(file):
        forms = {frozenset(map(words, form_of(table))) for table in tables}
        for answer in (answer for answer in answers if frozenset(map(words, answer.headers)) in forms):
            opened = opened.amended(answer.model_dump(exclude_unset=True))
    return opened
