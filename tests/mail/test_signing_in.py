"""OAuth 2 and the providers' refusals, against a token server and an SMTP server on loopback."""

import base64
import hashlib
import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from earnotch.cli import mailing
from earnotch.mail.sending import send_test
from earnotch.messages.errors import EarnotchError
from tests.post_office import PostOffice, certified, recipient, text
from tests.services import Service

SECRET = {"EARNOTCH_SMTP_CLIENT_SECRET": "the-secret"}
UNSUCCESSFUL = "535 5.7.139 Authentication unsuccessful,"


class Authority(Service):
    """A token endpoint after RFC 6749 and 7636. Like Microsoft's, it gives a new refresh token each time."""

    def __init__(self, office):
        super().__init__()
        self.office, self.challenge, self.refresh_token, self.forms = office, None, None, []

    def __call__(self, request):
        self.forms.append(form := dict(parse_qsl(request.body.decode())))
        if form["client_id"] != "app" or form.get("client_secret", "the-secret") != "the-secret":
            return 401, {"error": "invalid_client", "error_description": f"Not {form.get('client_secret')}"}
        proof = base64.urlsafe_b64encode(hashlib.sha256(form.get("code_verifier", "").encode()).digest())
        is_granted = {
            "authorization_code": form.get("code") == "the-code" and proof.decode().rstrip("=") == self.challenge,
            "refresh_token": form.get("refresh_token") == self.refresh_token,
            "client_credentials": "client_secret" in form,
        }[form["grant_type"]]
        if not is_granted:
            return 400, {"error": "invalid_grant"}
        access, self.refresh_token = f"access-{len(self.forms)}", f"refresh-{len(self.forms)}"
        self.office.tokens.add(access)
        return 200, {"access_token": access, "token_type": "Bearer", "refresh_token": self.refresh_token}


@pytest.fixture
def provider(programme):
    with PostOffice("starttls", certified(programme.root), "correct horse") as office, Authority(office) as authority:

        def configure(oauth):
            section = f'[mail.oauth]\nclient_id = "app"\ntoken_url = "{authority.url}/token"\n{oauth}\n'
            programme.configure(office.settings('ca_file = "ca.pem"') + section + recipient("a", "council"))
            return office, authority

        yield configure


def sign_in(programme, authority, monkeypatch, capsys, state=None):
    """Runs the command, playing the person at the browser. Returns the link that it printed, which is not opened."""
    links = []

    def browse(_):
        links.append(urlsplit(re.search(r"https://\S+", capsys.readouterr().out)[0]))
        asked = dict(parse_qsl(links[0].query))
        authority.challenge = asked["code_challenge"]
        return f"{asked['redirect_uri']}/?code=the-code&state={state or asked['state']}"

    monkeypatch.setattr(mailing.click, "prompt", browse)
    monkeypatch.setenv(*next(iter(SECRET.items())))
    mailing.sign_in.main([str(programme.root)], standalone_mode=False)
    return links[0]


@pytest.mark.parametrize(
    ("name", "host", "scope"),
    [
        ("microsoft", "login.microsoftonline.com", "https://outlook.office.com/SMTP.Send offline_access"),
        ("google", "accounts.google.com", "https://mail.google.com/"),
    ],
)
def test_one_sign_in_serves_every_later_month(programme, provider, monkeypatch, capsys, name, host, scope):
    office, authority = provider(f'provider = "{name}"')
    with pytest.raises(EarnotchError, match="Nobody has signed in"):
        send_test(programme.workspace, "me@example.org", SECRET.get)
    with pytest.raises(EarnotchError, match="not where this sign-in ended"):
        sign_in(programme, authority, monkeypatch, capsys, state="another")
    link = sign_in(programme, authority, monkeypatch, capsys)
    assert (link.hostname, dict(parse_qsl(link.query))["scope"]) == (host, scope)
    assert ("client_secret" in authority.forms[0]) == (name == "google")
    for _ in range(2):
        send_test(programme.workspace, "me@example.org", SECRET.get)
    assert office.names == ["me", "me"]
    assert "can send mail" in text(office.to("me")[0])
    assert (programme.workspace.state / "sign-in.json").stat().st_mode & 0o077 == 0
    assert not (programme.root / "mail").exists()

    authority.refresh_token = None
    with pytest.raises(EarnotchError, match=r"expired or was withdrawn.*earnotch sign-in"):
        send_test(programme.workspace, "me@example.org", SECRET.get)


def test_an_application_mails_reports_with_its_own_secret(programme, provider, send):
    office, authority = provider('provider = "microsoft"\ntenant = "example.org"\nas_application = true')
    assert "EARNOTCH_SMTP_CLIENT_SECRET" in str(send().deliveries[0].reason)
    reason = str(send(secrets={"EARNOTCH_SMTP_CLIENT_SECRET": "hunter2"}).deliveries[0].reason)
    assert "refused the application" in reason and "hunter2" not in reason
    authority.interruptions = [(200, {"access_token": "not for this mailbox", "token_type": "Bearer"})]
    assert "refused the sign-in (535)" in str(send(secrets=SECRET).deliveries[0].reason)
    authority.interruptions = [(503, b"")]
    assert not send(secrets=SECRET).has_failed
    assert (office.names, authority.forms[-1]["scope"]) == (["a"], "https://outlook.office365.com/.default")


@pytest.mark.parametrize(
    ("stage", "reply", "meaning"),
    [
        ("login", f"{UNSUCCESSFUL} basic authentication is disabled.", "login turned off"),
        ("login", f"{UNSUCCESSFUL} SmtpClientAuthentication is disabled for the Tenant.", "Authenticated SMTP"),
        ("login", f"{UNSUCCESSFUL} the user credentials were incorrect.", "password is wrong"),
        ("login", f"{UNSUCCESSFUL} user is locked by your organization's security defaults policy.", "A policy"),
        ("login", "550 5.7.30 Basic authentication is not supported for Client Submission.", "no longer takes any"),
        ("sender", "550 5.7.30 Basic authentication is not supported for Client Submission.", "no longer takes any"),
        ("login", "534 5.7.9 Application-specific password required.", "app password"),
        ("login", "534 5.7.9 Please log in with your web browser and then try again.", "in a browser"),
    ],
)
def test_a_refusal_is_given_its_true_meaning(programme, stage, reply, meaning):
    with PostOffice("starttls", certified(programme.root), "correct horse") as office:
        setattr(office, f"{stage}_refusal", reply)
        programme.configure(office.settings('username = "reports"\nca_file = "ca.pem"'))
        with pytest.raises(EarnotchError, match=meaning) as error:
            send_test(programme.workspace, "me@example.org", lambda _: "correct horse")
    assert " ".join(reply.split()[:2]) in str(error.value)
    assert "refused the password" not in str(error.value)


def test_a_senders_name_of_any_length_is_one_address(programme, office):
    names = [f"Animal Birth Control, {'Nagar Nigam ' * 20}"[:length].strip() for length in (30, 76, 77, 140)]
    names.append("पशु जन्म नियंत्रण कार्यक्रम, नगर निगम जयपुर, राजस्थान, भारत")
    names.append('The "ABC" unit (north); a@b: \\, ' * 3 + "x")
    for name in names:
        programme.configure(office.settings().replace('"reports@example.org"', f"'{name} <reports@example.org>'"))
        send_test(programme.workspace, "me@example.org", {}.get)
    senders = [[(one.display_name, one.addr_spec) for one in message["From"].addresses] for message in office.to("me")]
    assert senders == [[(name, "reports@example.org")] for name in names]
