"""What is known of a file before it is read."""

from dataclasses import dataclass
from datetime import date

from earnotch.schemas.inputs.kind import Kind
from earnotch.settings.inputs import Layout


@dataclass(frozen=True)
class FileContext:
    """What the settings say about one file. `zones` and `cities` are the keys of the names that they list."""

    file: str
    kind: Kind
    layout: Layout
    today: date
    zones: frozenset[str] = frozenset()
    cities: frozenset[str] = frozenset()
    total_labels: frozenset[str] = frozenset()
    """Words that arithmetic has shown to mean "total" in this file."""
