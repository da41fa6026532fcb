"""Handing one message to the mail server, and knowing afterwards whether the server has it."""

import smtplib
import ssl
from collections.abc import Callable
from contextlib import closing, suppress

from earnotch.mail.refusals import meaning_of
from earnotch.settings.mail import Mail, name_and_address
from earnotch.settings.secrets import Secrets, how_to_set
from earnotch.settings.workspace import Workspace

PASSWORD = "EARNOTCH_SMTP_PASSWORD"
_CONNECT_SECONDS = 30
_DATA_SECONDS = 600
"""RFC 5321 lets a server think this long before it accepts a message. Giving up sooner would leave doubt."""


class NotDeliveredError(Exception):
    """The server certainly does not have the message."""

    def __init__(self, reason: str, is_transient: bool = False) -> None:
        super().__init__(reason)
        self.is_transient = is_transient


class ServerUnusableError(NotDeliveredError):
    """No other message would fare better just now."""


class UncertainError(Exception):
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
                _require(*smtp.mail(name_and_address(self._mail.sender)[1]), "the sender", ServerUnusableError)
                _require(*smtp.rcpt(email), "the address")
            except OSError as error:
                raise NotDeliveredError(f"The connection was lost ({error}).", is_transient=True) from None
            before_handing_over()
            if smtp.sock:
                smtp.sock.settimeout(_DATA_SECONDS)
            try:
                code, reply = smtp.data(content)
            except smtplib.SMTPDataError as error:
                code, reply = error.smtp_code, error.smtp_error  # type: ignore[assignment]
            except OSError as error:
                raise UncertainError(f"The connection was lost before the server answered ({error}).") from None
            if code < 0:
                raise UncertainError("The server's answer could not be understood.")
            _require(code, reply, "the message")
            with suppress(OSError):
                smtp.quit()

    def _connect(self) -> smtplib.SMTP:
        mail = self._mail
        where = f"{mail.host}:{mail.port_in_use}"
        self._credential = self._credential or self._new_credential()
        try:
            return self._logged_in()
        except ssl.SSLCertVerificationError as error:
            reason = f"The certificate of {where} is not trusted ({error.verify_message}). Check mail.host and ca_file."
            raise ServerUnusableError(reason) from None
        except ssl.SSLEOFError:
            raise ServerUnusableError(f"{where} closed the connection.", is_transient=True) from None
        except (ssl.SSLError, smtplib.SMTPNotSupportedError) as error:
            reason = f"{where} does not suit the settings ({error}). Check mail.port, security, ca_file and username."
            raise ServerUnusableError(reason) from None
        except smtplib.SMTPResponseException as error:
            self._credential = None
            raise ServerUnusableError(self._why_refused(where, error), error.smtp_code < 500) from None
        except UnicodeError:
            raise ServerUnusableError("The mail user name and password must be in ASCII.") from None
        except OSError as error:
            raise ServerUnusableError(f"{where} cannot be reached ({error.strerror or error}).", True) from None

    def _new_credential(self) -> str | None:
        """A password or an access token. None if there is no login."""
        mail = self._mail
        if mail.oauth:
            from earnotch.mail.oauth import SignIn, TokenError  # Slow to import, and few need it.

            try:
                return SignIn(self._workspace, mail, mail.oauth, self._secrets).access_token()
            except TokenError as error:
                raise ServerUnusableError(str(error), error.is_transient) from None
        if mail.username and not (password := self._secrets(PASSWORD)):
            raise ServerUnusableError(f"There is no password for {mail.username}. {how_to_set(PASSWORD)}")
        return password if mail.username else None

    def _why_refused(self, where: str, error: smtplib.SMTPResponseException) -> str:
        """The reply is not quoted, as some servers repeat what they were sent."""
        if meaning := meaning_of(error.smtp_code, error.smtp_error):
            return meaning
        if not isinstance(error, smtplib.SMTPAuthenticationError):
            return f"{where} refused us ({error.smtp_code})."
        if self._mail.oauth:
            return (
                f"{where} refused the sign-in ({error.smtp_code}). Check that it was made as {self._mail.login}, and "
                "that the application may send mail from that mailbox."
            )
        return f"{where} refused the password in {PASSWORD} ({error.smtp_code})."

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


def _require(code: int, reply: bytes, what: str, error: type[NotDeliveredError] = NotDeliveredError) -> None:
    if not 200 <= code < 300:
        if meaning := meaning_of(code, reply):
            raise ServerUnusableError(meaning)
        said = " ".join(reply.decode(errors="replace").split())[:300]
        raise error(f"The server refused {what} ({code} {said}).", is_transient=code < 500)
