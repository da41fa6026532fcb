import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from earnotch.messages.errors import UsageError
from earnotch.scaffold.starter import write_starter
from earnotch.settings.editing import add_table, remove_tables, set_city_keys, set_keys
from tests.programme import PROGRAMME, Programme

COUNCIL = {"email": "health@example.org", "audience": "council"}


def text(programme):
    return (programme.root / "earnotch.toml").read_text(encoding="utf-8")


def test_every_line_of_the_starter_is_kept_and_its_sections_can_still_be_uncommented(tmp_path):
    write_starter(tmp_path, "Kota ABC", "Kota")
    programme = Programme(tmp_path)
    before = text(programme)
    set_keys(programme.workspace, "programme", {"timezone": "Asia/Kolkata"})
    add_table(programme.workspace, "layout", {"files": "a.csv", "values": {"sex": {"B": "female"}}}, "By\nAsha")
    add_table(programme.workspace, "checks.accept", {"check": "missing_month", "zone": None})
    set_keys(programme.workspace, "estimate", {"survival": 0.6})
    set_city_keys(programme.workspace, "Kota", {"zone_aliases": {"W 7": "Fort"}})
    set_city_keys(programme.workspace, "KOTA", {"zone_aliases": {"W 8": "Lake"}})
    lines = iter(text(programme).splitlines())
    assert all(line in lines for line in before.splitlines())
    programme.configure(text(programme).replace("# [plan]", "[plan]"), base="")
    settings = programme.workspace.settings
    assert (settings.programme.timezone, settings.estimate.survival) == ("Asia/Kolkata", 0.6)
    assert settings.layout[0].values == {"sex": {"B": "female"}}
    assert [city.zone_aliases for city in settings.city] == [{"W 7": "Fort", "W 8": "Lake"}]


@pytest.mark.parametrize(
    "written",
    [
        PROGRAMME,
        'checks = { accept = [{ check = "reused_tags" }] }\n' + PROGRAMME,
        "checks = {}\n" + PROGRAMME,
        PROGRAMME + '[checks]\naccept = [\n  { check = "reused_tags" },  # seen\n]',
        PROGRAMME + '[[checks.accept]]\ncheck = "reused_tags"\n[plan]\n[[checks.accept]]\ncheck = "much_replaced"\n',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_array_is_added_to_however_it_was_written(programme, written, encoding):
    (programme.root / "earnotch.toml").write_bytes(written.replace("\n", "\r\n").encode(encoding))
    before = [one.check for one in programme.workspace.settings.checks.accept]
    for _ in range(2):
        add_table(programme.workspace, "checks.accept", {"check": "missing_month"})
    assert [one.check for one in programme.workspace.settings.checks.accept] == [*before, "missing_month"]


def test_settings_that_would_be_refused_are_not_written(programme):
    with pytest.raises(UsageError, match=r"earnotch.toml: programme.timezone"):
        set_keys(programme.workspace, "programme", {"timezone": "Mars/Olympus"})
    assert text(programme) == PROGRAMME


def test_removing_keeps_the_comments_that_followed(programme):
    programme.configure('[[recipient]]\nemail = "a@example.org"\naudience = "funder"\n\n# Agreed in May\n[plan]\n')
    add_table(programme.workspace, "recipient", COUNCIL)
    remove_tables(programme.workspace, "recipient", lambda table: table["audience"] == "funder")
    set_keys(programme.workspace, "programme", {"date_order": None})
    settings = programme.workspace.settings
    assert ([one.email for one in settings.recipient], settings.programme.date_order) == ([COUNCIL["email"]], None)
    assert "# Agreed in May" in text(programme)


@given(st.text(st.characters(codec="utf-8")))
def test_any_text_stays_text(tmp_path_factory, words):
    programme = Programme(tmp_path_factory.mktemp("text"))
    layout = {"files": "a.csv", "values": {"zone": {words: words}}}
    add_table(programme.workspace, "layout", layout, words)
    assert tomllib.loads(text(programme)) == tomllib.loads(PROGRAMME) | {"layout": [layout]}
