"""Handing one message to the mail server, and knowing afterwards whether the server has it."""

import re
import smtplib
import ssl
from collections.abc import Callable
from contextlib import closing, suppress

from earnotch.messages import Message
from earnotch.messages.errors import EarnotchError
from earnotch.settings.mail import Mail, name_and_address
from earnotch.settings.secrets import Secrets, how_to_set
from earnotch.settings.workspace import Workspace

PASSWORD = "EARNOTCH_SMTP_PASSWORD"
_CONNECT_SECONDS = 30
_DATA_SECONDS = 600
"""RFC 5321 lets a server think this long before it accepts a message. Giving up sooner would leave doubt."""
_KNOWN_REFUSALS = {
    r"5\.7\.139 .*smtpclientauthentication is disabled": "mail.microsoft_smtp_off",
    r"5\.7\.139 .*credentials were incorrect": "mail.microsoft_wrong_password",
    r"5\.7\.139 .*basic authentication is disabled": "mail.microsoft_passwords_off",
    r"5\.7\.139": "mail.microsoft_policy",
    r"5\.7\.30\b(?!.*requiretls)": "mail.microsoft_passwords_ended",
    r"5\.7\.9 .*web ?(browser|login)": "mail.google_wants_browser",
    r"^534 5\.7\.9\b": "mail.app_password_needed",
}
"""What Microsoft's and Google's refusals of a login mean. Few of them are about a wrong password."""


class NotDeliveredError(EarnotchError):
    """The server certainly does not have the message."""

    def __init__(self, reason: Message, is_transient: bool = False) -> None:
        super().__init__(reason)
        self.is_transient = is_transient


class ServerUnusableError(NotDeliveredError):
    """No other message would fare better just now."""


class UncertainError(EarnotchError):
    """The line failed while the message was being handed over."""


class MailServer:
    def __init__(self, workspace: Workspace, mail: Mail, secrets: Secrets) -> None:
        self._mail = mail
        self._workspace, self._secrets = workspace, secrets
        self._credential: str | None = None
        self._authority = workspace.file(mail.ca_file, "mail.ca_file") if mail.ca_file else None

    def deliver(self, email: str, content: bytes, before_handing_over: Callable[[], None]) -> None:
        with closing(self._connect()) as smtp:
            try:
                _require(*smtp.mail(name_and_address(self._mail.sender)[1]), "mail.sender_refused", ServerUnusableError)
                _require(*smtp.rcpt(email), "mail.address_refused")
            except OSError as error:
                raise NotDeliveredError(Message("mail.connection_lost", detail=error), is_transient=True) from None
            before_handing_over()
            if smtp.sock:
                smtp.sock.settimeout(_DATA_SECONDS)
            try:
                code, reply = smtp.data(content)
            except smtplib.SMTPDataError as error:
                code, reply = error.smtp_code, error.smtp_error  # type: ignore[assignment]
            except OSError as error:
                raise UncertainError(Message("mail.lost_before_answer", detail=error)) from None
            if code < 0:
                raise UncertainError(Message("mail.garbled_answer"))
            _require(code, reply, "mail.message_refused")
            with suppress(OSError):
                smtp.quit()

    def _connect(self) -> smtplib.SMTP:
        mail = self._mail
        where = f"{mail.host}:{mail.port_in_use}"
        self._credential = self._credential or self._new_credential()
        try:
            return self._logged_in()
        except ssl.SSLCertVerificationError as error:
            reason = Message("mail.untrusted", server=where, detail=error.verify_message)
            raise ServerUnusableError(reason) from None
        except ssl.SSLEOFError:
            raise ServerUnusableError(Message("mail.closed", server=where), is_transient=True) from None
        except (ssl.SSLError, smtplib.SMTPNotSupportedError) as error:
            reason = Message("mail.unsuited", server=where, detail=error)
            raise ServerUnusableError(reason) from None
        except smtplib.SMTPResponseException as error:
            self._credential = None
            raise ServerUnusableError(self._why_refused(where, error), error.smtp_code < 500) from None
        except UnicodeError:
            raise ServerUnusableError(Message("mail.not_ascii")) from None
        except OSError as error:
            reason = Message("mail.unreachable", server=where, detail=error.strerror or error)
            raise ServerUnusableError(reason, is_transient=True) from None

    def _new_credential(self) -> str | None:
        """A password or an access token. None if there is no login."""
        mail = self._mail
        if mail.oauth:
            from earnotch.mail.oauth import SignIn, TokenError  # Slow to import, and few need it.

            try:
                return SignIn(self._workspace, mail, mail.oauth, self._secrets).access_token()
            except TokenError as error:
                raise ServerUnusableError(error.message, error.is_transient) from None
        if mail.username and not (password := self._secrets(PASSWORD)):
            raise ServerUnusableError(Message("mail.no_password", user=mail.username, remedy=how_to_set(PASSWORD)))
        return password if mail.username else None

    def _why_refused(self, where: str, error: smtplib.SMTPResponseException) -> Message:
        """The reply is not quoted, as some servers repeat what they were sent."""
        if meaning := _meaning_of(error.smtp_code, error.smtp_error):
            return meaning
        if not isinstance(error, smtplib.SMTPAuthenticationError):
            return Message("mail.connection_refused", server=where, code=error.smtp_code)
        if self._mail.oauth:
            return Message("mail.token_refused", server=where, code=error.smtp_code, login=self._mail.login)
        return Message("mail.password_refused", server=where, variable=PASSWORD, code=error.smtp_code)

    def _logged_in(self) -> smtplib.SMTP:
        mail, context = self._mail, ssl.create_default_context(cafile=self._authority)
        if mail.security == "tls":
            smtp: smtplib.SMTP = smtplib.SMTP_SSL(
                mail.host, mail.port_in_use, timeout=_CONNECT_SECONDS, context=context
            )
        else:
            smtp = smtplib.SMTP(mail.host, mail.port_in_use, timeout=_CONNECT_SECONDS)
        try:
            if mail.security == "starttls":
                smtp.starttls(context=context)
            smtp.ehlo_or_helo_if_needed()
            if mail.oauth:
                # A challenge carries the reason for a refusal, and wants an empty answer.
                opening = f"user={mail.login}\x01auth=Bearer {self._credential}\x01\x01"
                smtp.auth("XOAUTH2", lambda challenge=None: opening if challenge is None else "")
            elif mail.username and self._credential:
                smtp.login(mail.username, self._credential)
        except BaseException:
            smtp.close()
            raise
        return smtp


def _require(code: int, reply: bytes, refusal: str, error: type[NotDeliveredError] = NotDeliveredError) -> None:
    if not 200 <= code < 300:
        if meaning := _meaning_of(code, reply):
            raise ServerUnusableError(meaning)
        said = " ".join(reply.decode(errors="replace").split())[:300]
        raise error(Message(refusal, code=code, reply=said), is_transient=code < 500)


def _meaning_of(code: int, reply: bytes | str) -> Message | None:
    """With the reply's codes, but none of its words, as some servers repeat what they were sent."""
    said = " ".join(f"{code} {reply.decode(errors='replace') if isinstance(reply, bytes) else reply}".lower().split())
    for pattern, meaning in _KNOWN_REFUSALS.items():
        if re.search(pattern, f"{said} "):
            status = re.findall(r"5\.7\.[0-9]+", said)[0]
            return Message("mail.known_refusal", meaning=Message(meaning), code=code, status=status)
    return None
