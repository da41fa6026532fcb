import pickle
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from earnotch.api import RefusedFileError
from earnotch.messages import Message, as_written, listed, sentences
from earnotch.messages.language import Language
from earnotch.messages.problems import message_of
from tests.reading import Read, questions_about

VALUES = st.recursive(
    st.none() | st.text() | st.integers() | st.floats(allow_nan=False) | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.builds(lambda one: Message("common.as_written", text=one), inner),
    max_leaves=6,
)


@given(VALUES)
def test_a_stored_message_comes_back_whole(value):
    message = Message("common.as_written", text=value)
    assert Message.from_json(message.to_json(), "lost") == message == pickle.loads(pickle.dumps(message))


@pytest.mark.parametrize(
    "stored",
    [None, '{"id":"sheets.withdrawn","values":{}}', '{"id":"../x.y","values":{}}', '{"id":"sheets.dogs","values":{}}'],
)
def test_what_this_version_cannot_word_shows_as_it_was_stored(stored):
    assert Message.from_json(stored, "Old words.") == as_written("Old words.")


@pytest.mark.parametrize(
    ("code", "worded"),
    [("en", "1,23,451 dogs"), ("hi", "1,23,451 कुत्ते"), ("ru", "123\u00a0451 собака")],
)
def test_numbers_and_plurals_are_the_readers(code, worded):
    message = Message("sheets.dogs", n=np.int64(123_451))
    assert (Language.of(code, "Asia/Kolkata")(message), str(message)) == (worded, "123,451 dogs")


def test_each_front_end_gives_its_own_remedy():
    [question] = questions_about("Date,Notched,Unnotched\n2025-03-01,4,9\n")
    terminal, page = (Language.of("en", front_end=end)(question.message) for end in ("terminal", "page"))
    assert ("surveys/" in terminal, "earnotch check" in terminal) == (True, True)
    assert page.endswith("it looks like a street count. If it is one, add it as that kind of record.")


def test_a_message_knows_its_parts():
    message = sentences(Message("sheets.month", month=date(2025, 3, 9)), None, listed(list("abcdef"), 2))
    assert (str(message), message.has("common.more"), message.has("sheets.months")) == (
        'March 2025 "a", "b" and 4 more',
        True,
        False,
    )


@pytest.mark.parametrize("text", ["{cell}", '"}', "\\", "$1", "\ue000", "a\tb", "नहीं"])
def test_a_cells_text_stays_text(text):
    quoted = text.replace('"', '""')
    [problem] = Read(f'date,count\n2025-03-01,4\n2025-03-02,5\n"x{quoted}x",1\n').problems.to_dicts()
    assert problem["message"].startswith(f"x{text}x is not a date.")
    assert (str(message_of(problem)), message_of(problem).values["cell"]) == (problem["message"], f"x{text}x")


def test_an_error_made_with_plain_words_keeps_them():
    assert str(pickle.loads(pickle.dumps(RefusedFileError("No {way}.")))) == "No {way}."
