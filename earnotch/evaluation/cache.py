"""Each city's tables, cached between runs under the digest of what they were made from."""

import io
import shutil
import zipfile
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from earnotch.core.months import month_label
from earnotch.evaluation.city import ReadOnlyTables, Tables
from earnotch.settings.workspace import Workspace

_MONTHS_KEPT = 3


@dataclass(frozen=True)
class CityResults:
    """All that a run works out for one city by itself."""

    tables: ReadOnlyTables
    problems: pl.DataFrame
    """What its estimators found wrong."""
    checks: Tables


class _Packed(Mapping[str, pl.DataFrame]):
    """Each table is unpacked when it is first asked for, as a run needs few of an unchanged city's."""

    def __init__(self, members: dict[str, bytes], folder: str) -> None:
        self._packed = {name.removeprefix(folder): own for name, own in members.items() if name.startswith(folder)}
        self._unpacked: Tables = {}

    def __getitem__(self, name: str) -> pl.DataFrame:
        if name not in self._unpacked:
            self._unpacked[name] = pl.read_ipc(self._packed[name])
        return self._unpacked[name]

    def __contains__(self, name: object) -> bool:
        return name in self._packed

    def __iter__(self) -> Iterator[str]:
        return iter(self._packed)

    def __len__(self) -> int:
        return len(self._packed)


def read_cached(workspace: Workspace, month: int, digest: str) -> CityResults | None:
    """None if they are not there whole."""
    try:
        with zipfile.ZipFile(_folder(workspace, month) / digest) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        return CityResults(
            _Packed(members, "tables/"), pl.read_ipc(members["problems"]), dict(_Packed(members, "checks/"))
        )
    except (OSError, KeyError, zipfile.BadZipFile):
        return None


def write_cached(workspace: Workspace, month: int, digest: str, results: CityResults) -> None:
    members = {f"tables/{name}": table for name, table in results.tables.items()} | {"problems": results.problems}
    members |= {f"checks/{name}": table for name, table in results.checks.items()}
    with workspace.replacing(_folder(workspace, month) / digest) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, table in members.items():
            table.write_ipc(content := io.BytesIO(), compression="lz4")
            archive.writestr(name, content.getbuffer())


def prune_cache(workspace: Workspace, month: int, digests: Collection[str]) -> None:
    """All but these digests go. The months that were run last stay too."""
    own = _folder(workspace, month)
    for path in own.glob("*"):
        if path.name not in digests:
            path.unlink()
    others = sorted((path for path in own.parent.glob("*") if path != own), key=lambda path: -path.stat().st_mtime)
    for folder in others[_MONTHS_KEPT - 1 :]:
        shutil.rmtree(folder, ignore_errors=True)


def _folder(workspace: Workspace, month: int) -> Path:
    return workspace.cache / "cities" / month_label(month)
