"""Zone boundaries from GeoJSON or KML, in longitude and latitude."""

import json
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError

import shapely
from defusedxml.ElementTree import fromstring
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from earnotch.core.names import words
from earnotch.messages import Message
from earnotch.messages.errors import UsageError

Feature = tuple[dict[str, object], BaseGeometry]
_NAME_PROPERTIES = ("zone", "name", "zone name", "ward", "ward name", "ward no", "block", "id")


@dataclass(frozen=True)
class Boundary:
    name: str
    area: BaseGeometry


@lru_cache(maxsize=8)
def read_boundaries(content: bytes, file: str, name_property: str | None = None) -> tuple[Boundary, ...]:
    """One boundary for each name; features that share a name are joined."""
    features = read_features(content, file)
    key = _name_property(features, file, name_property)
    areas = defaultdict(list)
    for properties, area in features:
        if (name := properties.get(key)) not in (None, ""):
            areas[" ".join(str(name).split())].append(area)
    return tuple(Boundary(name, shapely.union_all(parts)) for name, parts in areas.items())


def read_features(content: bytes, file: str) -> list[Feature]:
    try:
        is_kml = content.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<")
        found = _read_kml(content) if is_kml else _read_geojson(content)
    except (ValueError, KeyError, TypeError, AttributeError, ParseError, shapely.errors.ShapelyError) as error:
        raise UsageError(Message("files.invalid_boundaries", file=file, reason=error)) from None
    features = [(properties, shapely.make_valid(area)) for properties, area in found if area.area > 0]
    if not features:
        raise UsageError(Message("files.no_polygons", file=file))
    if abs(shapely.total_bounds([area for _, area in features])).max() > 180:
        raise UsageError(Message("files.boundaries_projected", file=file))
    return features


def _name_property(features: list[Feature], file: str, wanted: str | None) -> str:
    keys = list(dict.fromkeys(key for properties, _ in features for key in properties))
    usual = [key for name in _NAME_PROPERTIES for key in keys if words(key) == name]
    distinct = [key for key in usual if len({str(p.get(key)) for p, _ in features}) == len(features)]
    choices = [key for key in keys if words(key) == words(wanted)] if wanted else distinct + usual
    if not choices:
        raise UsageError(Message("files.zones_not_named", file=file, properties=keys))
    return choices[0]


def _read_geojson(content: bytes) -> list[Feature]:
    document = json.loads(content)
    features = document.get("features", [document])
    return [(item.get("properties") or {}, shape(item["geometry"])) for item in features if item.get("geometry")]


def _read_kml(content: bytes) -> list[Feature]:
    features = []
    for place in fromstring(content).iterfind(".//{*}Placemark"):
        properties: dict[str, object] = {"name": place.findtext("{*}name")}
        properties |= {item.get("name", ""): item.text for item in place.iterfind(".//{*}SimpleData")}
        properties |= {item.get("name", ""): item.findtext("{*}value") for item in place.iterfind(".//{*}Data")}
        polygons = [
            shapely.Polygon(_rings(polygon, "outer")[0], _rings(polygon, "inner"))
            for polygon in place.iterfind(".//{*}Polygon")
            if _rings(polygon, "outer")
        ]
        features.append(
            (properties, shapely.union_all(shapely.make_valid(polygons)) if polygons else shapely.Polygon())
        )
    return features


def _rings(polygon: Element, side: str) -> list[list[list[float]]]:
    rings = polygon.iterfind(f"{{*}}{side}BoundaryIs//{{*}}coordinates")
    return [[[float(x) for x in point.split(",")[:2]] for point in (ring.text or "").split()] for ring in rings]
