"""Which languages there are. Each but English is one file, found by being in catalogues/."""

from pathlib import Path

CATALOGUES = Path(__file__).parent / "catalogues"


def catalogue_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(CATALOGUES.glob("*.po"))}


def language_codes() -> list[str]:
    return ["en", *catalogue_files()]
