import numpy as np
import polars as pl
import pytest

from earnotch.evaluation.frames import frame
from earnotch.evaluation.surveys.builder import SurveyTableBuilder
from earnotch.messages.problems import PROBLEM_SCHEMA
from earnotch.schemas.outputs import TABLES, column_types


def test_a_frame_has_its_schemas_columns_and_what_is_left_out_is_null():
    table = frame("Kota", "health", {"month": ["2025-01", "2025-02"], "bites": np.array([3.0, np.nan])})
    assert TABLES["health"].schema.validate(table).rows() == [
        ("Kota", "2025-01", 3, None, None),
        ("Kota", "2025-02", None, None, None),
    ]


def test_a_misspelt_column_is_refused():
    with pytest.raises(KeyError, match="health has no column bite"):
        frame("Kota", "health", {"bite": 3})
    with pytest.raises(KeyError, match="households has no column lable"):
        SurveyTableBuilder("Kota", {}).add_row("households", None, lable="too far")


@pytest.mark.parametrize("name", TABLES)
def test_every_table_and_column_is_described(name):
    assert TABLES[name].description
    assert all(column.description for column in TABLES[name].columns.values())


def test_problems_are_written_as_they_are_collected():
    assert [*column_types("problems").items(), ("message_json", pl.String)] == list(PROBLEM_SCHEMA.items())
