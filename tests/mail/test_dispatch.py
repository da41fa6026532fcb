from dataclasses import replace

import pytest

from earnotch.core.months import month_label, parse_month
from earnotch.mail import covering
from earnotch.mail.dispatch import tell_of_failure
from earnotch.mail.order import report_digest
from earnotch.mail.record import MailRecord
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.reports.content.revisions import revisions
from earnotch.sql.warehouse import discard_warehouse
from tests.evaluation.ear_notch.joint.test_whole_town import after_a_loss
from tests.post_office import LAST_MONTH, attached, counts, parsed, recipient, releases, text, with_records
from tests.programme import PROGRAMME

AJMER_ONLY = 'cities = ["ajmer"]'
BROKEN_KOTA = '[[layout]]\nfiles = "releases/broken.csv"\nconstants = { city = "Kota" }\n'


def test_each_recipient_gets_only_the_reports_of_their_audience_cities_and_language(programme, office, send):
    with_records(programme, "Ajmer", "Kota").configure(
        office.settings()
        + recipient("council", "council", AJMER_ONLY)
        + recipient("hindi", "council", 'cities = ["Kota"]\nlanguage = "hi"')
        + recipient("local", "funder", AJMER_ONLY)
        + recipient("funder", "funder")
        + recipient("manager", "manager", AJMER_ONLY)
    )
    send()
    assert {name: [attached(message) for message in office.to(name)] for name in office.names} == {
        "council": [["Ajmer-council.pdf"]],
        "hindi": [["Kota-council-hi.pdf"]],
        "local": [["Ajmer-funder.pdf"]],
        "funder": [["overview.pdf", "Ajmer-funder.pdf", "Kota-funder.pdf"]],
        "manager": [["Ajmer-council.pdf", "Ajmer-funder.pdf"]],
    }
    [message] = office.to("council")
    assert message["To"] == "council@example.org"
    assert "adult dogs" in text(message)
    assert "Kota" not in text(message) + message["Subject"]
    assert next(message.iter_attachments()).get_content() == b"Ajmer council en"


def test_nothing_goes_twice_after_a_rerun_late_data_a_rebuild_or_a_respelling(programme, office, send):
    twice = recipient("council", "council") * 2
    with_records(programme).configure(office.settings() + twice)
    send()
    programme.upload("releases/late.csv", releases(dogs=300))
    send()
    discard_warehouse(programme.workspace)
    renamed = '[[city]]\nname = "Testnagar"\naliases = ["Testpur"]\n'
    programme.configure(office.settings() + recipient("COUNCIL", "council", 'language = "ru"') + renamed)
    mailing = send()
    assert office.names == ["council"]
    assert [delivery.state for delivery in mailing.earlier] == ["sent"]


def test_a_report_mailed_in_mid_month_does_not_stand_in_for_the_whole_months(programme, office, send):
    programme.configure(office.settings() + recipient("council", "council"))
    [early] = send().deliveries
    MailRecord(programme.workspace).enter(replace(early, at=f"{early.month}-15T09:00:00+05:30"))
    send()
    send()
    assert office.names == ["council", "council"]


def test_what_was_sent_is_kept_as_sent_and_again_adds_to_it(programme, office, send):
    with_records(programme).configure(office.settings() + recipient("a", "council") + recipient("b", "council"))
    send()
    send(again=True, to=("B@example.org",))
    assert office.names == ["a", "b", "b"]
    assert "sent again" in office.to("b")[1]["Subject"]
    kept = [(programme.root / delivery.file).read_bytes() for delivery in MailRecord(programme.workspace).deliveries]
    assert kept == [content for _, content in office.received]


def test_a_dry_run_writes_the_messages_and_uses_up_nothing(programme, office, send):
    with_records(programme).configure(office.settings() + recipient("council", "council"))
    [draft] = send(dry_run=True).drafts
    assert attached(parsed(draft.read_bytes())) == ["Testpur-council.pdf"]
    assert office.tries == []
    send()
    assert office.names == ["council"]


def test_a_blocking_problem_holds_its_city_alone_until_it_is_put_right(programme, office, send):
    people = (
        recipient("funder", "funder")
        + recipient("kota", "council", 'cities = ["Kota"]')
        + recipient("manager", "manager", 'cities = ["Kota"]')
        + recipient("elsewhere", "manager", AJMER_ONLY)
    )
    with_records(programme, "Ajmer", "Kota").configure(office.settings() + people + BROKEN_KOTA)
    programme.upload("releases/broken.csv", b"%PDF-1.4")
    assert send().unsent.held == ["Kota"]
    assert not send().is_finished
    assert office.names == ["elsewhere", "funder", "manager"]
    assert attached(office.to("funder")[0]) == ["Ajmer-funder.pdf"]
    [notice] = office.to("manager")
    assert "held back for Kota" in text(notice)
    assert "releases/broken.csv: The file was refused" in text(notice)
    assert attached(notice) == []

    (programme.root / "inbox/releases/broken.csv").unlink()
    assert send().is_finished
    assert attached(office.to("funder")[1]) == ["overview.pdf", "Kota-funder.pdf"]
    assert office.names == ["elsewhere", "funder", "funder", "kota", "manager", "manager"]


@pytest.mark.parametrize(("marked", "unmarked", "holding"), [(15, 100, []), (2, 300, ["sources_contradict"])])
def test_a_rise_is_mailed_unless_the_marks_seem_to_have_vanished(programme, office, send, marked, unmarked, holding):
    """The share notched had been 21%. A fall to 13% can be more dogs; one to 0.7% while releases go on cannot."""
    with_records(programme).configure(office.settings() + recipient("council", "council"))
    month = month_label(LAST_MONTH)
    teams = "".join(f"{month}-20,Team {team},{marked},{unmarked + team}\n" for team in range(6))
    programme.upload("counters/more.csv", "date,team,marked,unmarked\n" + teams)
    send()
    assert programme.results(month).problems.filter(severity="blocking")["check"].to_list() == holding
    assert office.names == ([] if holding else ["council"])


def test_force_sends_a_held_report(programme, office, send):
    with_records(programme).configure(office.settings() + recipient("council", "council"))
    programme.upload("releases/broken.csv", b"%PDF-1.4")
    send()
    assert office.names == []
    send(force=True)
    assert office.names == ["council"]


def test_an_upload_run_mails_no_report_and_tells_managers_of_each_refusal_once(programme, office, send):
    with_records(programme).configure(office.settings() + recipient("council", "council") + recipient("m", "manager"))
    send(reports=False)
    assert office.names == []
    programme.upload("releases/broken.csv", b"%PDF-1.4")
    send(reports=False)
    send(reports=False)
    assert office.names == ["m"]
    programme.upload("releases/broken.csv", b"%PDF-1.5")
    send(reports=False)
    assert office.names == ["m", "m"]


def test_review_holds_every_report_until_it_is_released(programme, office, send):
    people = recipient("council", "council") + recipient("m", "manager")
    with_records(programme).configure(office.settings("review = true") + people)
    assert send().unsent.in_review == ["Testpur"]
    send()
    [notice] = office.to("m")
    assert "ready for review" in text(notice)
    assert (office.names, attached(notice)) == (["m"], [])
    reviewed = tuple(map(report_digest, programme.workspace.out(LAST_MONTH).glob("*.pdf")))
    assert send(reviewed=("of a report that has changed since",)).unsent.in_review == ["Testpur"]
    assert office.names == ["m"]
    send(reviewed=reviewed)
    send()
    assert office.names == ["council", "m", "m"]


def test_a_failed_run_is_told_once_and_its_reason_only_to_managers_of_every_city(programme, office):
    people = recipient("all", "manager") + recipient("one", "manager", AJMER_ONLY) + recipient("c", "council")
    programme.configure(office.settings() + people)
    for _ in range(2):
        tell_of_failure(programme.workspace, Message("mail.record_damaged", file="Kota"), {}.get)
    assert office.names == ["all", "one"]
    assert "Kota" in text(office.to("all")[0])
    assert "Kota" not in text(office.to("one")[0])


def test_a_misspelt_city_is_pointed_out(programme, office, send):
    people = recipient("council", "council", 'cities = ["Tesptur"]') + recipient("m", "manager")
    with_records(programme).configure(office.settings() + people)
    send()
    assert office.to("council") == []
    assert '"Tesptur"' in text(office.to("m")[1])


def test_late_data_is_stated_as_a_revision_in_the_next_report_only(programme, office, send):
    with_records(programme).configure(office.settings() + recipient("council", "council"))
    send(LAST_MONTH - 2)
    programme.upload("counters/late.csv", counts(unmarked=120, day=20))
    [revision] = revisions(
        programme.workspace,
        programme.results(month_label(LAST_MONTH - 1)),
        "Testpur",
        MailRecord(programme.workspace).stated_before(LAST_MONTH - 1),
    ).to_dicts()
    assert revision["month"] == month_label(LAST_MONTH - 2)
    assert revision["estimate"] > 1.5 * revision["reported"]
    send(LAST_MONTH - 1)
    send(LAST_MONTH)
    assert [text(message).count("Revision:") for message in office.to("council")] == [0, 1, 0]


def test_reports_too_large_for_one_message_go_in_several(programme, office, send, monkeypatch):
    monkeypatch.setattr(covering, "MOST_ATTACHED_BYTES", 35)
    with_records(programme, "Ajmer", "Kota", "Pali").configure(office.settings() + recipient("c", "council"))
    send()
    send()
    assert [len(attached(message)) for message in office.to("c")] == [2, 1]


def test_names_stay_text_in_headers_and_attachments(programme, office, send):
    base = PROGRAMME.replace("Test ABC", r"A, \"B\"\r\nBcc: x@example.org =?utf-8?q?=0A?=")
    with_records(programme, "जयपुर").configure(office.settings() + recipient("c", "council"), base)
    send()
    [message] = office.to("c")
    assert message["Bcc"] is None
    assert [address.addr_spec for address in message["From"].addresses] == ["reports@example.org"]
    assert "जयपुर" in message["Subject"]
    assert attached(message) == ["जयपुर-council.pdf"]


@pytest.mark.parametrize("content", [None, b"{", b'{"version": 2}'])
def test_a_lost_damaged_or_newer_record_stops_mail(programme, office, send, content):
    with_records(programme).configure(office.settings() + recipient("c", "council"))
    send()
    record = programme.root / "mail/ledger.json"
    record.write_bytes(content) if content else record.unlink()
    with pytest.raises(EarnotchError, match=r"ledger\.json"):
        send()
    assert office.names == ["c"]


def test_a_manager_is_asked_once_about_a_fall_and_the_report_goes_with_the_question(programme, office, send):
    programme.configure(office.settings() + recipient("council", "council") + recipient("m", "manager"))
    for kind, rows in after_a_loss().items():
        programme.upload(f"{kind}/all.csv", rows)
    for month in ("2023-11", "2023-12"):
        send(parse_month(month))
    [notice] = [" ".join(text(letter).split()) for letter in office.to("m") if not attached(letter)]
    assert "only you can explain" in notice and "inbox/removals/" in notice
    assert "did the observer change?" in " ".join(text(office.to("council")[0]).split())
