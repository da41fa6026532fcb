"""A digest of all that a city's results rest on: its records, its settings, the month and the code."""

import json
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import polars as pl

from earnotch.core.digests import code_digest, hashed
from earnotch.core.months import month_of
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.settings import Settings
from earnotch.sql.warehouse import Warehouse
from earnotch.values.places import Gazetteer

_NO_BEARING: dict[str, Any] = {
    **dict.fromkeys(("layout", "source", "report", "mail", "recipient", "schedule", "workers"), True),
    "checks": {"accept"},
}
"""Layouts bear only through the records, and acceptances are applied afresh. A setting not named here counts."""


def city_digests(
    warehouse: Warehouse, settings: Settings, gazetteer: Gazetteer, places: dict[str, pl.DataFrame], month: int
) -> dict[str, str]:
    records = _records_by_place(warehouse)
    # Records are not yet due for the present month, so its checks change when it ends.
    shared = hashed(code_digest(), str(month), str(month < month_of(settings.programme.today())))
    chosen = settings.model_dump(mode="json", exclude_unset=True, exclude=_NO_BEARING)
    digests = {}
    for city, own in places.items():
        bearing = [
            _for_city(chosen, settings.city_key(city), settings.city_key),
            gazetteer.zones(city),
            [zone.area.wkb_hex for zone in gazetteer.boundaries(city)],
            own.rows(),
            [records[place] for place in own["place_id"]],
        ]
        digests[city] = hashed(shared, city, json.dumps(bearing, sort_keys=True))
    return digests


def _records_by_place(warehouse: Warehouse) -> dict[int, list[tuple[Any, ...]]]:
    """An upload's bytes and the settings that it was read with fix its rows, so their numbers stand for them."""
    rows = " union all ".join(f"select place_id, upload_id, row_id from {kind}" for kind in KINDS)
    counted = warehouse.query(f"""
        with counted as (
            select place_id, upload_id, count(*) as counting, bit_xor(hash(row_id)) as which
            from ({rows}) anti join superseded_rows using (row_id)
            group by place_id, upload_id
        )
        select place_id, upload_id, counting, which, file, sha256, reading
        from counted semi join stg_uploads using (upload_id) join uploads using (upload_id)
        order by place_id, upload_id
    """)
    records = defaultdict(list)
    for row in counted.iter_rows():
        records[row[0]].append(row)
    return records


def _for_city(chosen: Any, key: str, key_of: Callable[[str], str], under: str = "") -> Any:
    """Without the entries that are about other cities, and the sections that are left empty."""
    if isinstance(chosen, dict):
        own = {name: _for_city(value, key, key_of, name) for name, value in chosen.items()}
        return {name: value for name, value in own.items() if value not in ({}, [])}
    if isinstance(chosen, list) and all(isinstance(entry, dict) for entry in chosen):
        named = (entry.get("name" if under == "city" else "city") for entry in chosen)
        return [entry for entry, city in zip(chosen, named, strict=True) if not city or key_of(city) == key]
    return chosen
