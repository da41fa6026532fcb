"""What earnotch asks when a file could be read in more than one way."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from earnotch.messages.errors import RefusedFileError
from earnotch.messages.message import Message, sentences
from earnotch.messages.problems import Problem

ASKING = "common.question"
"""Within the message of every problem that a choice would settle."""


@dataclass(frozen=True)
class Choice:
    """One way to read the file. `layout` has the keys of the `[[layout]]` that would read it so."""

    label: Message
    layout: Mapping[str, Any]
    dogs: int | None = None
    """What the whole file would then give, unless it would still be refused."""

    @property
    def message(self) -> Message:
        return self.label if self.dogs is None else Message("common.choice_with_dogs", choice=self.label, n=self.dogs)

    def __str__(self) -> str:
        return str(self.message)


@dataclass(frozen=True)
class Question:
    """It holds the mail until it is answered. With no choices, the file itself must be corrected."""

    text: Message
    choices: tuple[Choice, ...] = ()
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    check: str = "question"
    is_about_form: bool = True
    """Whether the answer holds for every file with these headers, or for this one only."""

    @property
    def message(self) -> Message:
        if not self.choices:
            return self.text
        return Message(ASKING, question=self.text, choices=[choice.message for choice in self.choices])

    def problem(self) -> Problem:
        return Problem("blocking", self.check, self.message, sheet=self.sheet, row=self.row, column=self.column)


class UnansweredError(RefusedFileError):
    """Nothing in the file can be read safely until its questions are answered."""

    def __init__(self, *questions: Question) -> None:
        super().__init__(sentences(*(question.message for question in questions)))
        self.questions = questions

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self.questions
