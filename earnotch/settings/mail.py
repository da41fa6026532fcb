"""Settings that decide who is mailed what, and through which server."""

import re
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, field_validator, model_validator

from earnotch.core.loopback import is_loopback
from earnotch.messages import Message
from earnotch.settings.section import Language, Name, Section

_ADDRESS = re.compile(r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+(\.[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+)*@[\w-]+(\.[\w-]+)*")
_NAMED = re.compile(r'"?([^<>\r\n]*?)"?\s*<([^<>]*)>')
_USUAL_PORTS = {"starttls": 587, "tls": 465, "none": 25}


def _address(text: str) -> str:
    """With its domain in the ASCII form that every mail server takes."""
    if not _ADDRESS.fullmatch(text) or "=?" in text:
        raise ValueError(Message("settings.not_an_address", text=text))
    mailbox, _, domain = text.rpartition("@")
    return f"{mailbox}@{domain.encode('idna').decode()}"


def name_and_address(sender: str) -> tuple[str, str]:
    named = _NAMED.fullmatch(sender)
    return (named[1], _address(named[2])) if named else ("", _address(sender))


Email = Annotated[Name, AfterValidator(_address)]


def _web_address(url: str) -> str:
    """The address is never quoted, as that of a shared file or a heartbeat is itself a key."""
    parts = urlsplit(url)
    if "@" in parts.netloc:
        raise ValueError(Message("settings.password_in_address"))
    is_local = parts.scheme == "http" and is_loopback(parts.hostname or "")
    if not parts.hostname or parts.port == 0 or not (parts.scheme == "https" or is_local):
        raise ValueError(Message("settings.https_wanted"))
    return url


WebAddress = Annotated[Name, AfterValidator(_web_address)]


class OAuth(Section):
    """Signing in with OAuth 2, in place of a password."""

    provider: Literal["microsoft", "google"]
    """`"microsoft"` (Microsoft 365) or `"google"`."""
    client_id: Name
    """The ID of the application that you registered there."""
    tenant: Annotated[str, Field(pattern=r"^[\w][\w.-]*$")] = "organizations"
    """Microsoft's directory (tenant) ID."""
    as_application: bool = False
    """`true` signs in to Microsoft as the application itself, with a client secret, and not as a person."""
    token_url: WebAddress | None = None
    """The token endpoint, if it is not the provider's usual one."""

    @model_validator(mode="after")
    def _names_a_tenant(self) -> Self:
        if self.as_application and (self.provider != "microsoft" or "tenant" not in self.model_fields_set):
            raise ValueError(Message("settings.application_needs_tenant"))
        return self


class Mail(Section):
    """Without this section, nothing is mailed."""

    host: Name
    """The SMTP server."""
    port: int | None = Field(None, ge=1, le=65535, strict=True)
    """By default 587, 465 or 25, as `security` is."""
    security: Literal["starttls", "tls", "none"] = "starttls"
    """Or `"tls"`, `"none"`."""
    sender: Name
    """An address, with or without a name."""
    reply_to: Email | None = None
    """Where answers go."""
    username: Name | None = None
    """The login. With `[mail.oauth]` it is the sender's address by default; otherwise there is then no login."""
    ca_file: str | None = None
    """The certificate of a private authority."""
    review: bool = False
    """`true` holds every report until someone has read it and sends it."""
    oauth: OAuth | None = None

    @field_validator("host")
    @classmethod
    def _is_host(cls, host: str) -> str:
        if not re.fullmatch(r"[\w-]{1,63}(\.[\w-]{1,63})*\.?|[0-9a-fA-F]*:[0-9a-fA-F]*:[0-9a-fA-F:]*", host):
            raise ValueError(Message("settings.host_wanted"))
        return host

    @field_validator("sender")
    @classmethod
    def _is_sender(cls, sender: str) -> str:
        name_and_address(sender)
        return sender

    @model_validator(mode="after")
    def _protects_password(self) -> Self:
        if (self.username or self.oauth) and self.security == "none" and not is_loopback(self.host):
            raise ValueError(Message("settings.password_unencrypted"))
        return self

    @property
    def login(self) -> str | None:
        return self.username or (name_and_address(self.sender)[1] if self.oauth else None)

    @property
    def port_in_use(self) -> int:
        return self.port or _USUAL_PORTS[self.security]


class Recipient(Section):
    email: Email
    """One address."""
    audience: Literal["council", "funder", "manager"]
    """`"council"` or `"funder"` gets that report. `"manager"` gets both, and is told when something needs doing."""
    cities: tuple[Name, ...] | None = None
    """Names or aliases; by default every city. The message holds nothing of other cities."""
    language: Language | None = None
    """A [language](reports.md#languages)'s code; by default the programme's."""

    @field_validator("cities")
    @classmethod
    def _names_some(cls, cities: tuple[str, ...]) -> tuple[str, ...]:
        if not cities:
            raise ValueError(Message("settings.no_cities"))
        return cities

    def reads(self, audience: str) -> bool:
        """Whether reports written for `audience` go to this recipient. Managers see all that the others see."""
        return self.audience in (audience, "manager")
