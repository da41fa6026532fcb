import logging
from datetime import timedelta

import pytest

from earnotch.messages.errors import UsageError
from earnotch.readers.services import connection, epicollect, tokens
from earnotch.sql.warehouse import discard_warehouse
from earnotch.uploads import loading, pulls
from earnotch.uploads.journal import Journal
from tests.post_office import certified, with_records
from tests.services import SECRET, Epicollect, Kobo, Odk, Sheet, submission

M, U = "marked", "unmarked"
COUNTS = [submission(1, "2025-03-01", M, U), submission(2, "2025-03-10", M, U, U), submission(3, "2025-03-20", U)]
EVERY_SERVICE = pytest.mark.parametrize("kind", [Kobo, Odk, Epicollect, Sheet])


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The pauses that were asked for, which take no time."""

    class Clock:
        asked = []
        sleep = asked.append
        monotonic = staticmethod(lambda: sum(Clock.asked))

    for module in (connection, epicollect):
        monkeypatch.setattr(module, "time", Clock)
    epicollect._asked.clear()
    return Clock.asked


def fetch(programme, secret=SECRET):
    """Returns the failure, if there is one."""
    for source in pulls.due_sources(programme.workspace, timedelta(0)):
        try:
            pulls.pull(programme.workspace, source, {"EARNOTCH_SOURCE_STREET": secret}.get)
        except connection.SourceError as error:
            return error
    return None


def pull(programme):
    """Marked and unmarked dogs, as they count after a pull."""
    fetch(programme)
    return counted(programme)


def counted(programme):
    programme.load()
    rows = programme.table("stg_sightings")
    return rows["marked"].sum(), rows["unmarked"].sum()


def failure(programme):
    return pulls.pull_records(programme.workspace)["street"]["failure"]


@EVERY_SERVICE
def test_additions_edits_and_deletions_at_the_source_are_followed(programme, kind):
    with kind(COUNTS) as service:
        programme.configure(service.settings())
        assert pull(programme) == (2, 4)
        assert pull(programme) == (2, 4)
        assert len(Journal(programme.workspace).uploads) == 1
        service.records = [submission(2, "2025-03-11", M, M, M)]
        assert pull(programme) == (3, 0)
        service.records = COUNTS
        assert pull(programme) == (2, 4)
        service.records = []
        assert pull(programme) == (0, 0)
        service.records = COUNTS[:2]
        assert pull(programme) == (2, 3)
    discard_warehouse(programme.workspace)
    assert counted(programme) == (2, 3)
    assert programme.table("open_problems").filter(severity="blocking").is_empty()
    assert not programme.workspace.inbox.exists()


@pytest.mark.parametrize("kind", [Kobo, Odk])
def test_a_rejected_submission_stops_counting(programme, kind):
    with kind(COUNTS) as service:
        programme.configure(service.settings())
        pull(programme)
        service.records[0] = COUNTS[0] | {"is_rejected": True}
        assert pull(programme) == (1, 3)


@EVERY_SERVICE
def test_a_form_with_no_submissions_yet_is_no_problem(programme, kind):
    with kind() as service:
        programme.configure(service.settings())
        assert pull(programme) == (0, 0)
    assert failure(programme) is None
    assert programme.table("open_problems").filter(severity="blocking").is_empty()


def test_a_layout_applies_and_a_retraction_lasts_until_the_source_changes(programme):
    layout = '[[layout]]\nfiles = "counters/street.pulled"\nvalues.category = { N = "marked" }\n'
    with Kobo([submission(1, "2025-03-01", "N", U)]) as service:
        programme.configure(service.settings(layout))
        assert pull(programme) == (1, 1)
        loading.retract(programme.workspace, "street.pulled")
        assert pull(programme) == (0, 0)


def test_a_refused_source_blocks_until_it_is_taken_out_of_the_settings(programme):
    with Sheet() as service:
        programme.configure(service.settings())
        service.interruptions = [(200, b"colour,size\nbrown,3\n")]
        pull(programme)
    assert programme.table("open_problems")["check"].to_list() == ["file_refused"]
    programme.configure("")
    pull(programme)
    assert programme.table("open_problems").is_empty()


def test_a_source_that_is_down_keeps_its_records_and_is_named_for_its_own_city(programme):
    with Kobo(COUNTS) as service:
        programme.configure(service.settings())
        pull(programme)
    assert pull(programme) == (2, 4)
    results = with_records(programme, "Kota").results("2025-03")
    [problem] = results.problems_of("Testpur").filter(check="source_down").to_dicts()
    assert (problem["value"], problem["severity"]) == ("street", "warning")
    assert "could not be reached" in problem["message"]
    assert "source_down" not in results.problems_of("Kota")["check"]


def test_a_rate_limit_is_waited_out_for_as_long_as_the_server_asks(programme, waits):
    with Kobo(COUNTS) as service:
        programme.configure(service.settings())
        service.interruptions = [(429, b"", {"Retry-After": "37"})]
        assert pull(programme) == (2, 4)
    assert waits == [37]


@pytest.mark.parametrize(
    ("answer", "is_passing", "reason"),
    [
        ((401, b""), False, "Check the secret in EARNOTCH_SOURCE_STREET"),
        ((404, b""), False, "HTTP 404"),
        ((200, b"<html>"), False, "did not answer as that service does"),
        ((200, {"detail": "?"}), False, "did not answer as that service does"),
        ((429, b"", {"Retry-After": "3600"}), False, "fewer requests"),
        ((500, b""), True, "HTTP 500"),
        ((200, {"count": 3, "next": None, "results": []}), True, "not listed"),
    ],
)
def test_a_failure_is_explained_and_told_apart_as_passing_or_lasting(programme, answer, is_passing, reason):
    with Kobo(COUNTS) as service:
        programme.configure(service.settings())
        service.interruptions = [answer] * 20
        assert isinstance(fetch(programme), connection.TransientError) == is_passing
    assert Journal(programme.workspace).uploads == []
    assert len(service.requests) == 1
    assert reason in failure(programme)


def test_a_deletion_between_pages_loses_no_other_submission(programme):
    with Kobo([*COUNTS, submission(4, "2025-03-25", M)]) as service:
        programme.configure(service.settings())
        service.after_each_page = lambda: len(service.records) == 4 and service.records.pop(0)
        assert isinstance(fetch(programme), connection.TransientError)
        assert pull(programme) == (2, 3)


def test_epicollect_is_asked_for_entries_at_most_five_times_a_minute_with_one_token(programme, waits):
    with Epicollect(COUNTS) as service:
        service.most = 1
        programme.configure(service.settings())
        assert pull(programme) == (2, 4)
    assert [request.path for request in service.requests].count("/api/oauth/token") == 1
    assert sum(waits) == 61


def tokens_asked(service):
    return [request.path for request in service.requests].count("/api/oauth/token")


def test_epicollects_token_is_kept_until_it_is_old_or_refused(programme, monkeypatch):
    with Epicollect(COUNTS) as service:
        programme.configure(service.settings())
        assert (fetch(programme), fetch(programme), tokens_asked(service)) == (None, None, 1)
        service.token = "s3cret-other"
        assert (fetch(programme), fetch(programme), tokens_asked(service)) == (None, None, 2)
        assert fetch(programme, "wrong")
        monkeypatch.setattr(tokens, "_SPARE_SECONDS", 7200)
        assert (fetch(programme), tokens_asked(service)) == (None, 4)
    assert (programme.workspace.state / "tokens" / "street").stat().st_mode & 0o077 == 0


def test_an_entry_that_arrives_among_the_pages_already_read_is_worth_another_try(programme):
    with Epicollect(COUNTS) as service:
        service.most = 2
        programme.configure(service.settings())
        late = submission(9, "2025-02-01", M)
        service.after_each_page = lambda: late in service.records or service.records.insert(0, late)
        assert isinstance(fetch(programme), connection.TransientError)
        assert pull(programme) == (3, 4)


@pytest.mark.parametrize(
    ("date_format", "days"),
    [
        ("MM/dd/YYYY", ["2024-11-02", "2025-03-01"]),
        ("dd/MM", ["2024-11-02", "2025-03-01"]),
        ("MM/YYYY", ["2024-11-15", "2025-03-15"]),
    ],
)
def test_epicollects_dates_follow_their_questions_format(programme, date_format, days):
    with Epicollect([submission(1, "2024-11-02", M), submission(2, "2025-03-01", U)]) as service:
        service.date_format = date_format
        programme.configure(service.settings())
        pull(programme)
    assert sorted(map(str, programme.table("stg_sightings")["date"])) == days


def test_a_layout_may_go_on_naming_epicollects_short_headers(programme):
    layout = '[[layout]]\nfiles = "*"\ncolumns = { date = "1_Date_of_survey_day", category = "4_" }\n'
    with Epicollect(COUNTS) as service:
        programme.configure(service.settings(layout))
        assert pull(programme) == (2, 4)


@pytest.mark.parametrize("kind", [Kobo, Odk])
@pytest.mark.parametrize("change", [{"question": "looks/category"}, {"question": "dog_type"}, {"repeat": "street/dog"}])
def test_a_new_version_of_a_form_leaves_the_old_records_as_they_were(programme, kind, change):
    with kind([*COUNTS, submission(4, "2025-03-25", M, M, **change)]) as service:
        programme.configure(service.settings())
        assert pull(programme) == (4, 4)
    assert programme.table("open_problems").is_empty()


def test_a_pull_that_rewrites_many_records_holds_the_mail_through_later_pulls(programme):
    def held():
        pull(programme)
        return programme.table("open_problems").filter(severity="blocking")["check"].to_list()

    counts = [submission(day, f"2025-03-{day:02}", M, U, U) for day in range(1, 21)]
    with Odk(counts) as service:
        programme.configure(service.settings())
        assert held() == []
        service.records = [one | {"dogs": [U, U, U]} for one in counts]
        assert held() == ["much_replaced"]
        service.records.append(submission(21, "2025-03-21", M))
        assert held() == ["much_replaced"]


def test_an_odk_export_that_is_cut_short_is_fetched_again_and_the_session_ended(programme):
    with Odk(COUNTS) as service:
        programme.configure(service.settings())
        service.interruptions = [(200, {"token": "s3cret-session"}), (200, b"PK\x03\x04 cut short")]
        assert isinstance(fetch(programme), connection.TransientError)
        assert pull(programme) == (2, 4)
    assert [request.method for request in service.requests] == 2 * ["POST", "GET", "DELETE"]


def test_a_sign_in_page_is_not_taken_for_the_sheet(programme):
    with Sheet(COUNTS) as service:
        programme.configure(service.settings())
        pull(programme)
        service.interruptions = [(200, b"<!DOCTYPE html><title>Sign in</title>")]
        assert pull(programme) == (2, 4)
    assert "web page" in failure(programme)


def test_a_link_to_the_next_page_on_another_host_is_not_followed_there(programme):
    with Kobo(COUNTS) as service, Sheet() as other:
        programme.configure(service.settings())
        service.own_name = other.url
        assert pull(programme) == (2, 4)
    assert other.requests == []


def test_a_redirect_to_another_host_is_followed_without_credentials(programme):
    with Sheet() as service, Sheet(COUNTS) as other:
        programme.configure(service.settings())
        service.interruptions = [(307, b"", {"Location": other.url, "Set-Cookie": f"session={SECRET}"})]
        assert pull(programme) == (2, 4)
    assert service.requests[0].authorization == f"Bearer {SECRET}"
    assert SECRET not in str(other.requests)


@pytest.mark.parametrize("kind", [Odk, Epicollect])
def test_a_password_is_not_redirected_to_another_host(programme, kind):
    with kind(COUNTS) as service, Sheet() as other:
        programme.configure(service.settings())
        service.interruptions = [(307, b"", {"Location": other.url})]
        fetch(programme)
    assert other.requests == []
    assert "not followed" in failure(programme)


def test_certificates_are_verified_and_https_is_never_left(programme):
    with Sheet(COUNTS, certified(programme.root)) as service, Sheet(COUNTS) as plain:
        programme.configure(service.settings())
        assert pull(programme) == (0, 0)
        assert "not trusted" in failure(programme)
        programme.configure(service.settings('ca_file = "ca.pem"'))
        service.interruptions = [(302, b"", {"Location": plain.url})]
        assert pull(programme) == (0, 0)
        assert pull(programme) == (2, 4)
    assert plain.requests == []


@pytest.mark.parametrize("kind", [Kobo, Odk, Epicollect])
@pytest.mark.parametrize("secret", [SECRET, f"{SECRET}-wrong", f"{SECRET}\né", None])
def test_no_secret_reaches_a_log_or_a_file(programme, caplog, kind, secret):
    caplog.set_level(logging.DEBUG)
    with kind(COUNTS) as service:
        programme.configure(service.settings())
        fetch(programme, secret)
    assert (failure(programme) is None) == (secret == SECRET)
    assert "s3cret" not in caplog.text
    assert not any(b"s3cret" in path.read_bytes() for path in programme.root.rglob("*") if path.is_file())


def test_a_source_rests_between_upload_runs_unless_its_settings_change(programme):
    with Sheet(COUNTS) as service:
        programme.configure(service.settings())
        fetch(programme)
    assert pulls.due_sources(programme.workspace, timedelta(hours=1)) == []
    programme.configure(service.settings().replace(service.url, f"{service.url}/new"))
    assert len(pulls.due_sources(programme.workspace, timedelta(hours=1))) == 1
    programme.configure(service.settings().replace("counters", "dogs"))
    with pytest.raises(UsageError, match="Use releases, counters"):
        pulls.due_sources(programme.workspace, None)
