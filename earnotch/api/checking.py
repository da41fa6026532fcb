"""One file as `earnotch check` shows it: its records, its problems and a layout for it. Nothing is stored."""

import json
from pathlib import Path

import polars as pl

from earnotch.api.uploads import kind_named
from earnotch.messages import Message
from earnotch.messages.errors import RefusedFileError
from earnotch.messages.questions import Choice, Question
from earnotch.reports.exports.csv_text import as_text
from earnotch.settings.workspace import Workspace
from earnotch.sheets.preview import preview_path
from earnotch.sheets.receipts import grouped
from earnotch.uploads.answers import answer_lines, save_answer


class CheckedFile:
    """With no workspace it is read by the default settings, and no answer can be saved."""

    def __init__(self, path: Path, kind: str, workspace: Workspace | None) -> None:
        self._path, self._workspace, declared = path, workspace, kind_named(kind)
        try:
            self.preview = preview_path(path, declared, workspace)
        except RefusedFileError as error:
            raise RefusedFileError(self._refused(error.message)) from None
        self.refusal = (reason := self.preview.refusal_message) and self._refused(reason)

    def _refused(self, reason: Message) -> Message:
        return Message("web.about_file", file=self._path.name, what=Message("files.refused", reason=reason))

    @property
    def open_questions(self) -> list[Question]:
        """Those that `answer` can settle."""
        return [question for question in self.preview.questions if question.choices and self._workspace]

    def answer(self, question: Question, choice: Choice) -> None:
        if self._workspace:
            save_answer(self._workspace, self.preview, question, choice)

    def csv(self) -> str:
        return as_text(self.preview.records).write_csv()

    def problems(self, most: int) -> pl.DataFrame:
        """If there are more than that, errors of one kind are given as one."""
        found = self.preview.problems
        return grouped(found, "error") if found.height > most else found

    def layout(self) -> str | None:
        """To paste into the settings. The answers are comments, as pasting it unchanged must not answer for anyone."""
        answers = [line for question in self.preview.questions[:1] for line in answer_lines(question)]
        layout = self.preview.suggested_layout
        if not answers:
            return layout
        return "\n".join(
            [layout or f"[[layout]]\nfiles = {json.dumps(self.preview.file, ensure_ascii=False)}", *answers]
        )
