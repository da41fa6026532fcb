"""Every kind of record that has a folder in the inbox."""

from earnotch.schemas.health import HEALTH
from earnotch.schemas.kind import Kind
from earnotch.schemas.releases import RELEASES
from earnotch.schemas.sightings import COUNTERS, SURVEYS

KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (
        RELEASES,
        COUNTERS,
        SURVEYS,
        HEALTH,
    )
}
