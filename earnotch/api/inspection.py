"""A file as its uploader sees it before it is kept: how it reads, what it would change, and answers about it.

A file for a city other than the programme's own, or from someone limited to cities, goes in that city's folder. It
then never takes the place of another city's file of the same name, and answers about it apply to no other city's.
"""

import glob
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePosixPath

import polars as pl
from filelock import Timeout

from earnotch.api.reach import OutOfReachError, Reach
from earnotch.api.remedies import LIKENESSES, latest_problems
from earnotch.api.uploads import hand_in, has_version, kind_named, place
from earnotch.core.names import file_stems
from earnotch.messages.errors import RefusedFileError, UsageError
from earnotch.messages.problems import problem_table
from earnotch.messages.questions import Choice, Question
from earnotch.schemas.inputs.kind import Kind
from earnotch.settings.editing import add_table, remove_tables
from earnotch.settings.inputs import NOTHING, Layout
from earnotch.settings.workspace import Workspace
from earnotch.sheets.preview import Preview, preview
from earnotch.uploads import answers
from earnotch.uploads.dry_run import Change, try_storing
from earnotch.uploads.journal import Upload, archived

_CITY_FOLDER = "city-"


@dataclass(frozen=True)
class Inspection:
    reach: Reach
    kind: Kind
    file: str
    content: bytes
    city_layout: Layout | None = None
    """What gives its folder a city, if the settings do not have that yet."""
    is_stored: bool = False

    @cached_property
    def workspace(self) -> Workspace:
        workspace, added = self.reach.workspace, (self.city_layout,) if self.city_layout else ()
        settings = workspace.settings
        return replace(workspace, settings=settings.model_copy(update={"layout": (*settings.layout, *added)}))

    @cached_property
    def preview(self) -> Preview:
        return preview(self.content, self.file, self.kind, self.workspace)

    @cached_property
    def change(self) -> Change | None:
        """None during a run, too, unless it is needed to know what the file would reach."""
        while (batch := self.preview.batch) and not self.is_stored:
            with suppress(Timeout):
                return try_storing(self.workspace, self.kind, self.file, self.content, batch)
            if self.reach.is_whole:
                break
        return None

    @cached_property
    def problems(self) -> pl.DataFrame:
        """Of reading it, and of comparing it with the other files."""
        compared = self.change.problems if self.change else problem_table()
        if self.is_stored:
            compared = latest_problems(self.reach).filter(pl.col("check").is_in(LIKENESSES), file=self.file)
        return pl.concat([compared, self.preview.problems], how="diagonal")

    @property
    def likenesses(self) -> list[str]:
        """The earlier files of which it may be a corrected copy."""
        files = (
            self.problems.filter(pl.col("check").is_in(LIKENESSES))["value"].drop_nulls().unique(maintain_order=True)
        )
        return [file for file in files if self.reach.covers_file(file)]

    @cached_property
    def cities(self) -> set[str]:
        """Those whose records it has, or would replace."""
        named = set(self.preview.records["city"].drop_nulls())
        named = named or Reach(self.workspace).cities_of(self.file) or {self.workspace.settings.programme.city}
        if self.reach.is_whole or self.change is None:
            return named
        return named.union(*map(self.reach.cities_of, self.change.replaces))

    @property
    def is_within_reach(self) -> bool:
        return self.reach.covers(self.cities)

    @cached_property
    def may_answer(self) -> bool:
        """An answer serves every file of its form in the folder."""
        folder = PurePosixPath(self.file).parent
        files = (upload["file"] for upload in self.reach.every_upload)
        return self.reach.is_whole or (
            self.is_within_reach
            and folder.name.startswith(_CITY_FOLDER)
            and all(self.reach.covers_file(file) for file in files if file.startswith(f"{folder}/"))
        )

    @property
    def given_answers(self) -> list[Layout]:
        """Those given about this file, or about its form in its own folder."""
        own, folder = glob.escape(self.file), glob.escape(f"{PurePosixPath(self.file).parent}/") + "*"
        return [
            layout
            for layout in self.reach.workspace.settings.layout
            if (layout.files == own and layout.corrects)
            or (layout.files in (own, folder) and layout.headers and set(layout.headers) == set(self.preview.form))
        ]

    @property
    def fields(self) -> list[str]:
        """Those that a column can be pointed to."""
        return [field for field in answers.pointable_fields(self.kind) if self.reach.is_whole or field != "city"]


def inspect(reach: Reach, kind: str, name: str, content: bytes, city: str) -> Inspection:
    """`city` is that of the records that name none."""
    reach.require([city])
    workspace, declared = reach.workspace, kind_named(kind)
    own = f"{_CITY_FOLDER}{file_stems([city])[city]}"
    folder = f"{kind}/{own}" if _needs_own_folder(reach, kind, own, name, city) else kind

    def is_allowed(file: str) -> bool:
        if reach.is_whole:
            return True
        path, is_known = workspace.inbox / file, any(upload["file"] == file for upload in reach.every_upload)
        if is_known and not reach.covers_file(file):
            return False
        return (
            not path.is_file() or Inspection(reach, declared, file, path.read_bytes(), is_stored=True).is_within_reach
        )

    layout = Layout(files=f"*/{own}/*", constants={"city": city})
    is_new = folder != kind and not any(one.files == layout.files for one in workspace.settings.layout)
    file = place(workspace, folder, name, content, is_allowed)
    return Inspection(reach, declared, file, content, layout if is_new else None)


def _needs_own_folder(reach: Reach, kind: str, own: str, name: str, city: str) -> bool:
    """A new version goes where the last one went."""
    workspace, key = reach.workspace, reach.workspace.settings.city_key
    if key(city) != key(workspace.settings.programme.city) or has_version(workspace, f"{kind}/{own}", name):
        return True
    earlier = has_version(workspace, kind, name)
    return not (reach.is_whole or (earlier and reach.covers_file(earlier)))


def inspect_stored(reach: Reach, upload: Upload) -> Inspection:
    content = archived(reach.workspace, upload.sha256).read_bytes()
    return Inspection(reach, kind_named(upload.kind), upload.file, content, is_stored=True)


def keep(seen: Inspection) -> bool:
    """Hand it in, and return whether that changed anything."""
    if seen.preview.refusal:
        raise RefusedFileError(seen.preview.refusal)
    seen.reach.require(seen.cities)
    if seen.city_layout:
        layout = seen.city_layout.model_dump(exclude_unset=True)
        add_table(seen.reach.workspace, "layout", layout, "The city of files that name none.")
    return hand_in(seen.reach.workspace, seen.file, seen.content)


def answer(seen: Inspection, question: Question, choice: Choice) -> None:
    if not seen.may_answer:
        raise OutOfReachError
    answers.save_answer(seen.reach.workspace, seen.preview, question, choice)


def point(seen: Inspection, header: str, field: str) -> None:
    if not seen.may_answer:
        raise OutOfReachError
    if field not in seen.fields:
        raise UsageError(f'A column cannot be read as "{field}" here.')
    answers.save_column(seen.reach.workspace, seen.preview, header, field)


def take_back_answers(seen: Inspection) -> None:
    if not seen.may_answer:
        raise OutOfReachError
    remove_tables(seen.reach.workspace, "layout", lambda table: Layout.model_validate(table) in seen.given_answers)


def say_what_it_corrects(seen: Inspection, earlier: str | None) -> None:
    """With None, both files count."""
    seen.reach.require(seen.cities)
    if not (earlier in seen.likenesses if earlier else seen.likenesses):
        raise UsageError("That question is no longer open.")
    add_table(seen.reach.workspace, "layout", {"files": glob.escape(seen.file), "corrects": earlier or NOTHING})
