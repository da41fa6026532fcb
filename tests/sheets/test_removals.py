import pytest

from tests.reading import Read


def test_removals_keep_their_notches_and_known_reasons_get_one_spelling():
    text = """\
Date removed,Ward,Dogs removed,Of which notched,Reason
2025-03-14,North,120,40,Court order
2025-03-21,South,35,,re-homed
2025-04-17,North,12,0,Airport works
2025-04-18,North,12,13,
"""
    read = Read(text, "removals")
    assert read.rows("zone", "count", "marked", "reason") == [
        ("North", 120, 40, "sheltered"),
        ("South", 35, None, "adopted"),
        ("North", 12, 0, "Airport works"),
    ]
    assert set(read.problems.filter(severity="error")["row"]) == {5}


@pytest.mark.parametrize("kind", ["removals", "releases"])
def test_counts_that_a_spreadsheet_wrote_with_exponents_are_read(kind):
    counts = ["1.20E+02", "3.5E+01", "1.250E+03", "1.8E+01"]
    text = "date,zone,count\n" + "".join(f"2025-03-1{day},North,{count}\n" for day, count in enumerate(counts))
    assert Read(text, kind).records["count"].to_list() == [120, 35, 1250, 18]
