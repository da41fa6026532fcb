import json
import smtplib

import pytest

from earnotch.api.status import mail_lines, workspace_status
from earnotch.mail.record import MailRecord
from earnotch.messages import Message
from tests.post_office import PostOffice, certified, recipient, text

TWO = recipient("a", "council") + recipient("b", "council")
PASSWORD = {"EARNOTCH_SMTP_PASSWORD": "correct horse"}


def states(programme):
    return sorted((entry["email"][0], entry["state"]) for entry in workspace_status(programme.workspace)["mail"])


def test_a_passing_refusal_is_retried_at_once_for_that_recipient_alone(programme, office, send):
    programme.configure(office.settings() + TWO)
    office.refusals["a@example.org"] = ["451 Greylisted"]
    office.rejections["a@example.org"] = ["452 No room"]
    assert not send().has_failed
    assert [address[0] for address in office.tries] == ["a", "b", "a", "a"]
    assert states(programme) == [("a", "sent"), ("b", "sent")]


@pytest.mark.parametrize("stage", ["refusals", "rejections"])
def test_a_firm_refusal_is_reported_and_waits_for_the_next_run(programme, office, send, stage):
    programme.configure(office.settings() + TWO + recipient("m", "manager"))
    getattr(office, stage)["a@example.org"] = ["550 No such user"]
    assert send().has_failed
    assert office.names == ["b", "m", "m"]
    assert "550 No such user" in text(office.to("m")[1])
    assert len(list(programme.root.glob("mail/*/*.eml"))) == 3
    assert not send().has_failed
    assert office.names == ["a", "b", "m", "m"]


def test_a_line_lost_before_the_answer_is_uncertain_and_not_repeated(programme, office, send):
    programme.configure(office.settings() + TWO)
    office.hang_up_on = {"a@example.org"}
    send()
    send()
    assert office.names == ["a", "b"]
    assert states(programme) == [("a", "uncertain"), ("b", "sent")]
    assert "--again --to a@example.org" in mail_lines(programme.workspace)[0]
    office.hang_up_on = set()
    send(again=True, to=("a@example.org",))
    assert not any("Uncertain" in line for line in mail_lines(programme.workspace))


def test_a_crash_in_mid_delivery_is_uncertain_and_the_rest_go_next_time(programme, office, send, monkeypatch):
    programme.configure(office.settings() + TWO)
    hand_over = smtplib.SMTP.data

    def crash(smtp, content):
        hand_over(smtp, content)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(smtplib.SMTP, "data", crash)
        send()
    send()
    assert office.names == ["a", "b"]
    assert states(programme) == [("a", "uncertain"), ("b", "sent")]


def test_a_server_that_is_down_fails_everyone_and_loses_nothing(programme, send):
    office = PostOffice()
    programme.configure(office.settings() + TWO)
    assert all("cannot be reached" in str(delivery.reason) for delivery in send().deliveries)
    assert states(programme) == [("a", "failed"), ("b", "failed")]
    with office:
        send()
    assert states(programme) == [("a", "sent"), ("b", "sent")]


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_tls_is_verified_and_the_password_checked(programme, send, security):
    with PostOffice(security, certified(programme.root), "correct horse") as office:
        programme.configure(office.settings('username = "reports"') + TWO)
        assert "not trusted" in str(send(secrets=PASSWORD).deliveries[0].reason)
        programme.configure(office.settings('username = "reports"\nca_file = "ca.pem"') + TWO)
        assert "Set the environment variable EARNOTCH_SMTP_PASSWORD" in str(send().deliveries[0].reason)
        assert "refused the password" in str(send(secrets={"EARNOTCH_SMTP_PASSWORD": "wrong"}).deliveries[0].reason)
        assert office.tries == []
        send(secrets=PASSWORD)
    assert office.names == ["a", "b"]


def test_a_server_without_starttls_gets_nothing(programme, office, send):
    programme.configure(office.settings().replace('"none"', '"starttls"') + TWO)
    assert "STARTTLS" in str(send().deliveries[0].reason)
    assert office.tries == []


def test_a_reason_is_kept_as_a_message_and_one_kept_only_in_english_still_shows(programme, office, send):
    programme.configure(office.settings() + recipient("a", "council"))
    office.refusals["a@example.org"] = ["550 No such user"]
    send()
    [failed] = MailRecord(programme.workspace).deliveries
    assert failed.reason == Message("mail.address_refused", code=550, reply="No such user")

    path = programme.root / "mail/ledger.json"
    stored = json.loads(path.read_bytes())
    path.write_text(json.dumps({key: stored[key] for key in ("version", "deliveries")}))
    [earlier] = MailRecord(programme.workspace).deliveries
    english = "The server refused the address (550 No such user)."
    assert programme.workspace.settings.language("ru", "page")(earlier.reason) == english
    assert workspace_status(programme.workspace)["mail"][0]["reason"] == english
