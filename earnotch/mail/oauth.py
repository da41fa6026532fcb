"""Access tokens for Microsoft 365 and Google, from a person's sign-in or an application's secret."""

import json
import secrets as random
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qs, urlsplit

import requests
from authlib.integrations.base_client import OAuthError
from authlib.integrations.requests_client import OAuth2Session

from earnotch.core.loopback import is_loopback
from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError, UsageError
from earnotch.settings.mail import Mail, OAuth
from earnotch.settings.secrets import Secrets, how_to_set
from earnotch.settings.workspace import Workspace

CLIENT_SECRET = "EARNOTCH_SMTP_CLIENT_SECRET"
_FILE = "sign-in.json"
_REDIRECT = "http://localhost"
"""Nothing listens there: the person copies the address from the browser, which may be on another machine."""


class TokenError(EarnotchError):
    def __init__(self, reason: Message, is_transient: bool = False) -> None:
        super().__init__(reason)
        self.is_transient = is_transient


@dataclass(frozen=True)
class _Provider:
    name: str
    authorize_url: str
    token_url: str
    scope: str
    asking: dict[str, str]


def _provider(oauth: OAuth) -> _Provider:
    if oauth.provider == "google":
        urls = "https://accounts.google.com/o/oauth2/v2/auth", "https://oauth2.googleapis.com/token"
        return _Provider("Google", *urls, "https://mail.google.com/", {"access_type": "offline", "prompt": "consent"})
    base = f"https://login.microsoftonline.com/{oauth.tenant}/oauth2/v2.0"
    as_person = "https://outlook.office.com/SMTP.Send offline_access"
    scope = "https://outlook.office365.com/.default" if oauth.as_application else as_person
    return _Provider("Microsoft", f"{base}/authorize", f"{base}/token", scope, {})


class SignIn:
    def __init__(self, workspace: Workspace, mail: Mail, oauth: OAuth, secrets: Secrets) -> None:
        self._workspace, self._oauth, self._provider = workspace, oauth, _provider(oauth)
        self._token_url = oauth.token_url or self._provider.token_url
        # A grant is for one application and mailbox, and goes only to the server that gave it.
        self._holder = [self._token_url, oauth.client_id, mail.login]
        self._needs_secret = oauth.as_application or oauth.provider == "google"
        self._secret = secrets(CLIENT_SECRET) if self._needs_secret else None
        self._state, self._verifier = random.token_urlsafe(16), random.token_urlsafe(48)

    def link(self) -> str:
        """Where a person signs in. The browser ends at an address that `finish` takes."""
        with self._client() as client:
            more = {"login_hint": self._holder[2], **self._provider.asking}
            url, _ = client.create_authorization_url(self._provider.authorize_url, self._state, self._verifier, **more)
        return str(url)

    def finish(self, address: str) -> None:
        answer = {key: values[0] for key, values in parse_qs(urlsplit(address.strip()).query).items()}
        if "error" in answer:
            raise TokenError(Message("mail.sign_in_refused", provider=self._provider.name, code=_code(answer["error"])))
        if "code" not in answer or answer.get("state") != self._state:
            raise UsageError(Message("commands.wrong_sign_in_address", start=_REDIRECT))
        with self._client() as client:
            token = client.fetch_token(self._token_url, code=answer["code"], code_verifier=self._verifier)
            self._save(token["refresh_token"])

    def access_token(self) -> str:
        """The caller holds the mail lock, as Microsoft gives a new refresh token each time."""
        with self._client() as client:
            if self._oauth.as_application:
                return str(client.fetch_token(self._token_url, grant_type="client_credentials")["access_token"])
            saved = self._workspace.read_note(self._workspace.state / _FILE)
            if saved.get("holder") != self._holder:
                raise TokenError(Message("mail.not_signed_in", provider=self._provider.name))
            token = client.refresh_token(self._token_url, saved["refresh_token"])
            if token.get("refresh_token") not in (None, saved["refresh_token"]):
                with suppress(OSError):  # The old one stays good, and a full disk must not stop the notice of it.
                    self._save(token["refresh_token"])
            return str(token["access_token"])

    def _save(self, refresh_token: str) -> None:
        with self._workspace.replacing(self._workspace.state / _FILE) as draft:
            draft.touch(mode=0o600)
            draft.write_text(json.dumps({"holder": self._holder, "refresh_token": refresh_token}))

    @contextmanager
    def _client(self) -> Iterator[Any]:
        name = self._provider.name
        if self._needs_secret and not self._secret:
            raise TokenError(Message("mail.no_client_secret", provider=name, remedy=how_to_set(CLIENT_SECRET)))
        client: Any = OAuth2Session(
            self._oauth.client_id,
            self._secret,
            token_endpoint_auth_method="client_secret_post" if self._secret else "none",
            scope=self._provider.scope,
            redirect_uri=_REDIRECT,
            code_challenge_method="S256",
            default_timeout=30,
        )
        client.trust_env, client.max_redirects = not is_loopback(urlsplit(self._token_url).hostname or ""), 0
        try:
            with client:
                yield client
        except OAuthError as error:
            raise _refusal(name, str(error.error)) from None
        except requests.RequestException as error:
            reason = Message("mail.provider_unreachable", provider=name, detail=type(error).__name__)
            raise TokenError(reason, is_transient=True) from None
        except (KeyError, ValueError, TypeError):
            raise TokenError(Message("mail.no_token", provider=name)) from None


def sign_in(workspace: Workspace, browse: Callable[[str, str], str], secrets: Secrets) -> None:
    mail = workspace.settings.mail
    if not (mail and mail.oauth) or mail.oauth.as_application:
        raise UsageError(Message("commands.no_oauth_settings"))
    signing = SignIn(workspace, mail, mail.oauth, secrets)
    address = browse(signing.link(), str(mail.login))
    with workspace.lock("mail"):
        signing.finish(address)


def _refusal(name: str, error: str) -> TokenError:
    """Its description is not quoted, as that may repeat what was sent."""
    if error in ("invalid_grant", "interaction_required"):
        return TokenError(Message("mail.sign_in_expired", provider=name))
    if error in ("invalid_client", "unauthorized_client"):
        return TokenError(Message("mail.application_refused", provider=name))
    refusal = Message("mail.sign_in_refused", provider=name, code=_code(error))
    return TokenError(refusal, error == "temporarily_unavailable")


def _code(error: str) -> str:
    return "".join(char for char in error if char.isalpha() or char == "_")[:40]
