"""Every kind of record that has a folder in the inbox."""

from earnotch.schemas.blocks import BLOCKS
from earnotch.schemas.campaigns import TRANSECTS, VACCINATIONS
from earnotch.schemas.captures import CAPTURES
from earnotch.schemas.health import HEALTH
from earnotch.schemas.households import HOUSEHOLDS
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
        CAPTURES,
        BLOCKS,
        HOUSEHOLDS,
        VACCINATIONS,
        TRANSECTS,
    )
}
