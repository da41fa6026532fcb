"""Every kind of record that has a folder in the inbox."""

from earnotch.schemas.inputs.blocks import BLOCKS
from earnotch.schemas.inputs.campaigns import TRANSECTS, VACCINATIONS
from earnotch.schemas.inputs.captures import CAPTURES
from earnotch.schemas.inputs.health import HEALTH
from earnotch.schemas.inputs.households import HOUSEHOLDS
from earnotch.schemas.inputs.kind import Kind
from earnotch.schemas.inputs.releases import RELEASES
from earnotch.schemas.inputs.removals import REMOVALS
from earnotch.schemas.inputs.sightings import COUNTERS, SURVEYS

KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (
        RELEASES,
        COUNTERS,
        SURVEYS,
        HEALTH,
        REMOVALS,
        CAPTURES,
        BLOCKS,
        HOUSEHOLDS,
        VACCINATIONS,
        TRANSECTS,
    )
}
