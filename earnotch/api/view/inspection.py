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

from earnotch.api.uploads import hand_in, has_version, kind_named, place
from earnotch.api.view.permissions import OtherCityError, Permissions
from earnotch.api.view.problems import LIKENESSES, Finding, Problems, findings
from earnotch.api.view.zones import UnmatchedZone, Zones
from earnotch.core.names import file_stems
from earnotch.messages import Message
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
    permissions: Permissions
    kind: Kind
    file: str
    content: bytes
    city_layout: Layout | None = None
    """What gives its folder a city, if the settings do not have that yet."""
    is_stored: bool = False

    @cached_property
    def workspace(self) -> Workspace:
        workspace, added = self.permissions.workspace, (self.city_layout,) if self.city_layout else ()
        settings = workspace.settings
        return replace(workspace, settings=settings.model_copy(update={"layout": (*settings.layout, *added)}))

    @cached_property
    def preview(self) -> Preview:
        return preview(self.content, self.file, self.kind, self.workspace)

    @cached_property
    def change(self) -> Change | None:
        """None during a run, too, unless it is needed to know what the file would touch."""
        while (batch := self.preview.batch) and not self.is_stored:
            with suppress(Timeout):
                return try_storing(self.workspace, self.kind, self.file, self.content, batch)
            if self.permissions.covers_all:
                break
        return None

    @cached_property
    def problems(self) -> pl.DataFrame:
        """Of reading it, and of comparing it with the other files."""
        compared = self.change.problems if self.change else problem_table()
        if self.is_stored:
            compared = Problems(self.permissions).latest().filter(pl.col("check").is_in(LIKENESSES), file=self.file)
        return pl.concat([compared, self.preview.problems], how="diagonal")

    @property
    def likenesses(self) -> list[str]:
        """The earlier files of which it may be a corrected copy."""
        files = (
            self.problems.filter(pl.col("check").is_in(LIKENESSES))["value"].drop_nulls().unique(maintain_order=True)
        )
        return [file for file in files if self.permissions.covers_file(file)]

    @cached_property
    def cities(self) -> set[str]:
        """Those whose records it has, or would replace."""
        named = set(self.preview.records["city"].drop_nulls())
        named = named or Permissions(self.workspace).cities_of(self.file) or {self.workspace.settings.programme.city}
        if self.permissions.covers_all or self.change is None:
            return named
        return named.union(*map(self.permissions.cities_of, self.change.replaces))

    @property
    def is_covered(self) -> bool:
        return self.permissions.covers(self.cities)

    @cached_property
    def may_answer(self) -> bool:
        """An answer serves every file of its form in the folder."""
        folder = PurePosixPath(self.file).parent
        files = (upload["file"] for upload in self.permissions.every_upload)
        return self.permissions.covers_all or (
            self.is_covered
            and folder.name.startswith(_CITY_FOLDER)
            and all(self.permissions.covers_file(file) for file in files if file.startswith(f"{folder}/"))
        )

    @property
    def given_answers(self) -> list[Layout]:
        """Those given about this file, or about its form in its own folder."""
        own, folder = glob.escape(self.file), glob.escape(f"{PurePosixPath(self.file).parent}/") + "*"
        return [
            layout
            for layout in self.permissions.workspace.settings.layout
            if (layout.files == own and layout.corrects)
            or (layout.files in (own, folder) and layout.headers and set(layout.headers) == set(self.preview.form))
        ]

    @property
    def fields(self) -> list[str]:
        """Those that a column can be pointed to."""
        return [
            field for field in answers.pointable_fields(self.kind) if self.permissions.covers_all or field != "city"
        ]

    @property
    def findings(self) -> list[Finding]:
        """Its problems, less the refusal and the questions, which are shown in their own right."""
        asked = [question.message.to_json() for question in self.preview.questions]
        is_likeness = pl.col("check").is_in(LIKENESSES) & pl.col("value").is_in(self.likenesses)
        is_asked = (pl.col("message_json").is_in(asked) | is_likeness).fill_null(False)
        return findings(self.problems.filter(~is_asked, pl.col("check") != "file_refused"))

    @property
    def new_zones(self) -> list[UnmatchedZone]:
        return Zones(self.permissions).new_in(self.preview.records) if self.is_covered and not self.is_stored else []

    def keep(self) -> bool:
        """Hand it in, and return whether that changed anything."""
        if refusal := self.preview.refusal_message:
            raise RefusedFileError(refusal)
        self.permissions.require(self.cities)
        if self.city_layout:
            layout = self.city_layout.model_dump(exclude_unset=True)
            add_table(self.permissions.workspace, "layout", layout, "The city of files that name none.")
        return hand_in(self.permissions.workspace, self.file, self.content)

    def answer(self, question: Question, choice: Choice) -> None:
        answers.save_answer(self._answerable(), self.preview, question, choice)

    def read_column_as(self, header: str, field: str) -> None:
        workspace = self._answerable()
        if field not in self.fields:
            raise UsageError(Message("web.not_a_field", field=field))
        answers.save_column(workspace, self.preview, header, field)

    def take_back_answers(self) -> None:
        remove_tables(self._answerable(), "layout", lambda table: Layout.model_validate(table) in self.given_answers)

    def say_what_it_corrects(self, earlier: str | None) -> None:
        """With None, both files count."""
        self.permissions.require(self.cities)
        if not (earlier in self.likenesses if earlier else self.likenesses):
            raise UsageError(Message("web.question_closed"))
        add_table(
            self.permissions.workspace, "layout", {"files": glob.escape(self.file), "corrects": earlier or NOTHING}
        )

    def _answerable(self) -> Workspace:
        if not self.may_answer:
            raise OtherCityError
        return self.permissions.workspace


def inspect(permissions: Permissions, kind: str, name: str, content: bytes, city: str) -> Inspection:
    permissions.require([city])
    workspace, declared = permissions.workspace, kind_named(kind)
    own = f"{_CITY_FOLDER}{file_stems([city])[city]}"
    folder = f"{kind}/{own}" if _needs_own_folder(permissions, kind, own, name, city) else kind

    def is_allowed(file: str) -> bool:
        if permissions.covers_all:
            return True
        path, is_known = workspace.inbox / file, any(upload["file"] == file for upload in permissions.every_upload)
        if is_known and not permissions.covers_file(file):
            return False
        return (
            not path.is_file() or Inspection(permissions, declared, file, path.read_bytes(), is_stored=True).is_covered
        )

    layout = Layout(files=f"*/{own}/*", constants={"city": city})
    is_new = folder != kind and not any(one.files == layout.files for one in workspace.settings.layout)
    file = place(workspace, folder, name, content, is_allowed)
    return Inspection(permissions, declared, file, content, layout if is_new else None)


def _needs_own_folder(permissions: Permissions, kind: str, own: str, name: str, city: str) -> bool:
    """A new version goes where the last one went."""
    workspace, key = permissions.workspace, permissions.workspace.settings.city_key
    if key(city) != key(workspace.settings.programme.city) or has_version(workspace, f"{kind}/{own}", name):
        return True
    earlier = has_version(workspace, kind, name)
    return not (permissions.covers_all or (earlier and permissions.covers_file(earlier)))


def inspect_stored(permissions: Permissions, upload: Upload) -> Inspection:
    content = archived(permissions.workspace, upload.sha256).read_bytes()
    return Inspection(permissions, kind_named(upload.kind), upload.file, content, is_stored=True)
