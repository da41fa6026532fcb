"""An answer is given once, serves next month's file, and changes no other."""

import tomllib

import pytest
from click.testing import CliRunner

from earnotch.cli import checking
from earnotch.messages.errors import UsageError
from earnotch.schemas.inputs.kinds import KINDS
from earnotch.sheets.preview import preview
from earnotch.uploads.answers import save_answer, save_column
from tests.sheets.shaping.hard_files import DOUBTFUL
from tests.spreadsheets import typed

OPERATED = "Month,Operated,Died\n{},72,2\n"


def seen(programme, content, name="a.csv"):
    content = content.encode() if isinstance(content, str) else content
    return preview(content, f"releases/{name}", KINDS["releases"], programme.workspace)


def answer(programme, asked, dogs):
    question = asked.questions[0]
    save_answer(programme.workspace, asked, question, next(c for c in question.choices if c.dogs == dogs))


@pytest.mark.parametrize("name", DOUBTFUL)
def test_the_right_answer_settles_its_question(programme, name):
    sheets, _, dogs = DOUBTFUL[name]
    answer(programme, seen(programme, typed(sheets)), dogs)
    again = seen(programme, typed(sheets))
    assert (again.dogs, again.questions) == (dogs, ())


def test_an_answer_serves_the_same_form_and_no_other(programme):
    answer(programme, seen(programme, OPERATED.format("Sep 2025")), 70)
    assert seen(programme, OPERATED.format("Oct 2025"), "october.csv").dogs == 70
    assert seen(programme, "Month,Ward,Operated,Died\nOct 2025,Amer,72,2\n").questions


def test_a_form_is_the_same_though_its_months_change(programme):
    form = "Ward,{} 2025,Inani\nAmer,40,7\n"
    answer(programme, seen(programme, form.format("Sep")), 40)
    assert seen(programme, form.format("Oct"), "b.csv").questions == ()


def test_an_answer_about_one_file_serves_no_other(programme):
    wrong = "Month,Dogs\nSep 2025,71\nOct 2025,73\nTotal,150\n"
    answer(programme, seen(programme, wrong, "a [1].csv"), 144)
    assert seen(programme, wrong, "a [1].csv").problems["severity"].to_list() == ["warning"]
    assert seen(programme, wrong, "b.csv").questions


def test_an_answer_is_applied_by_the_next_run(programme):
    programme.upload("releases/a.csv", OPERATED.format("Sep 2025")).load()
    assert programme.table("open_problems")["severity"].to_list() == ["blocking"]
    answer(programme, seen(programme, OPERATED.format("Sep 2025")), 70)
    programme.load()
    assert programme.table("open_problems").is_empty()
    assert programme.table("releases").filter(outcome="released")["count"].sum() == 70


def test_a_column_can_be_pointed_to_and_then_another(programme):
    content = "Month,Dogs released,Lapho,Futhi\nSep 2025,40,Amer,North\n"
    for header, zone in (("Lapho", "Amer"), ("Futhi", "North")):
        save_column(programme.workspace, seen(programme, content), header, "zone")
        assert seen(programme, content).records.select("zone", "count").rows() == [(zone, 40)]
    with pytest.raises(UsageError, match="not a column"):
        save_column(programme.workspace, seen(programme, content), "Lapho", "colour")


def check(programme, content, **options):
    (programme.root / "a.csv").write_text(content, encoding="utf-8")
    arguments = [str(programme.root / "a.csv"), "--kind", "releases", "--workspace", str(programme.root)]
    return CliRunner().invoke(checking.check, arguments, **options)


def test_check_asks_at_a_terminal_and_saves_the_answer(programme, monkeypatch):
    monkeypatch.setattr(checking, "_is_at_terminal", lambda: True)
    assert check(programme, OPERATED.format("Sep 2025"), input="0\n").exit_code == 3
    done = check(programme, OPERATED.format("Sep 2025"), input="1\n")
    assert "1. Yes, so take them off (70 dogs)" in done.stderr
    assert "a.csv: 70 dogs, September 2025; 2 more" in done.stderr
    assert programme.workspace.settings.layout[0].deaths_included is True


def printed_layout(programme, content):
    return "[[layout]]" + check(programme, content).stderr.partition("\n[[layout]]")[2].partition("\n\n")[0] + "\n"


@pytest.mark.parametrize(
    ("content", "records"),
    [
        ("Sent home,Zone,Sex\n2025-03-04,North,F\n", [("2025-03-04", 1)]),
        ("sex,dob,intake_date,outcome_date\nF,2021-05-14,2025-03-10,2025-03-14\n", [("2025-03-14", 1)]),
        ("sex,dob\nF,2021-05-14\n", []),
        ("Month,Total so far\nSep 2025,1071\nOct 2025,1144\n", []),
        ('Nini,"Inani ""x"""\n2025-03-04,14\n', []),
    ],
)
def test_a_printed_layout_pasted_unchanged_is_right_or_still_asks(programme, content, records):
    programme.configure(printed_layout(programme, content))
    assert seen(programme, content).records.select("date", "count").rows() == records


def test_a_printed_answer_works_once_its_comment_mark_is_taken_off(programme):
    layout = printed_layout(programme, "Month,Inani\nSep 2025,71\n").replace("#   ", "", 1)
    assert tomllib.loads(layout)["layout"][0]["read_as"] == {"Inani": "count"}
    programme.configure(layout)
    assert seen(programme, "Month,Inani\nSep 2025,71\n").dogs == 71
