import re
from pathlib import Path

import pytest

import earnotch.scaffold
from earnotch.messages.errors import UsageError

MAIL = '[mail]\nhost = "smtp.example.org"\nsender = "Dog Reports <reports@example.org>"\n'
SHEET = '[[source]]\nname = "a-b"\nservice = "https"\nkind = "releases"\nurl = "https://example.org/key"\n'


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        (MAIL + 'password = "hunter2"', "mail.password: secrets are never read from this file"),
        (MAIL + 'username = "u"\nsecurity = "none"', "would send the password unencrypted"),
        (MAIL.replace("smtp.example.org", "smtp.example.org:587"), "only the server's name"),
        ('[[recipient]]\nemail = "a@example.org, b@example.org"\naudience = "funder"', "not one mail address"),
        ('[[recipient]]\nemail = "a@example.org"\naudience = "funder"\ncities = []', "at least one city"),
        (SHEET.replace("https://", "http://"), "must start with https://"),
        (SHEET.replace("https://", "https://u:hunter2@"), "leave the user name and password out"),
        (SHEET.replace('"https"', '"odk"'), "also needs form, project, username"),
        (SHEET + 'form = "f"', "does not use form"),
        (SHEET.replace("a-b", "../a"), "only Latin letters"),
        (SHEET + SHEET.replace("a-b", "A_b"), "a name of its own"),
        ("[schedule]\nday = 31", "less than or equal to 28"),
        ('[schedule]\ncron = "monthly"', "five fields"),
        ('[schedule]\ncron = "0 6 LW * *"', "that Prefect reads as cron does"),
        ('[schedule]\ncron = "0 6 1-7 * */7"', "that Prefect reads as cron does"),
        ('[schedule]\nheartbeat_url = "http://example.org/hunter2"', "must start with https://"),
        (MAIL + '[mail.oauth]\nprovider = "google"\nclient_id = "a"\nas_application = true', "needs provider"),
        ('[schedule]\ncron = "0 6 5 * *"\nday = 3', "either cron, or day and hour"),
    ],
)
def test_a_mistake_gets_a_sentence_that_quotes_no_secret(programme, settings, sentence):
    programme.configure(settings)
    with pytest.raises(UsageError, match=re.escape(sentence)) as error:
        _ = programme.workspace
    assert "hunter2" not in str(error.value)


@pytest.mark.parametrize("cron", ["0 6 L * *", "0 6 * * 1#1", "30 7 1,15 */3 *", "0 0 29 2 *", "0 6 * * 7"])
def test_cron_lines_that_prefect_reads_alike_are_accepted(programme, cron):
    programme.configure(f'[schedule]\ncron = "{cron}"')
    assert programme.workspace.settings.schedule.as_cron == cron


def test_the_starter_settings_are_valid_with_every_example_switched_on(programme):
    template = (Path(earnotch.scaffold.__file__).parent / "earnotch.toml").read_text(encoding="utf-8")
    programme.configure(re.sub(r"(?m)^# (?=\[|[\w.]+ = )", "", re.sub(r"\$\w+", '"Testpur"', template)), base="")
    settings = programme.workspace.settings
    assert [source.secret_name for source in settings.source] == ["EARNOTCH_SOURCE_STREET_COUNTS"]
    assert (settings.schedule.as_cron, len(settings.recipient)) == ("0 6 5 * *", 2)
