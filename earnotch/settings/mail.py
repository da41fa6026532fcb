"""Settings that decide who is mailed what, and through which server."""

import ipaddress
import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from earnotch.settings.section import Language, Name, Section

_ADDRESS = re.compile(r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+(\.[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+)*@[\w-]+(\.[\w-]+)*")
_NAMED = re.compile(r'"?([^<>\r\n]*?)"?\s*<([^<>]*)>')
_USUAL_PORTS = {"starttls": 587, "tls": 465, "none": 25}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _address(text: str) -> str:
    """With its domain in the ASCII form that every mail server takes."""
    if not _ADDRESS.fullmatch(text) or "=?" in text:
        raise ValueError(f'"{text}" is not one mail address. Write it as name@example.org')
    mailbox, _, domain = text.rpartition("@")
    return f"{mailbox}@{domain.encode('idna').decode()}"


def name_and_address(sender: str) -> tuple[str, str]:
    named = _NAMED.fullmatch(sender)
    return (named[1], _address(named[2])) if named else ("", _address(sender))


Email = Annotated[Name, AfterValidator(_address)]


class Mail(Section):
    """`ca_file` holds the certificate of a private authority. `review` holds every report until `earnotch send`."""

    host: Name
    port: int | None = Field(None, ge=1, le=65535, strict=True)
    security: Literal["starttls", "tls", "none"] = "starttls"
    sender: Name
    reply_to: Email | None = None
    username: Name | None = None
    ca_file: str | None = None
    review: bool = False

    @field_validator("host")
    @classmethod
    def _is_host(cls, host: str) -> str:
        if not re.fullmatch(r"[\w-]{1,63}(\.[\w-]{1,63})*\.?|[0-9a-fA-F]*:[0-9a-fA-F]*:[0-9a-fA-F:]*", host):
            raise ValueError('give only the server\'s name, such as "smtp.example.org"')
        return host

    @field_validator("sender")
    @classmethod
    def _is_sender(cls, sender: str) -> str:
        name_and_address(sender)
        return sender

    @model_validator(mode="after")
    def _protects_password(self) -> Self:
        if self.username and self.security == "none" and not is_loopback(self.host):
            raise ValueError('security = "none" would send the password unencrypted. Use "starttls" or "tls"')
        return self

    @property
    def port_in_use(self) -> int:
        return self.port or _USUAL_PORTS[self.security]


class Recipient(Section):
    """With no `cities`, the recipient is entitled to every city."""

    email: Email
    audience: Literal["council", "funder", "manager"]
    cities: tuple[Name, ...] | None = None
    language: Language | None = None

    @field_validator("cities")
    @classmethod
    def _names_some(cls, cities: tuple[str, ...]) -> tuple[str, ...]:
        if not cities:
            raise ValueError("name at least one city, or leave the setting out for every city")
        return cities

    def reads(self, audience: str) -> bool:
        """Whether reports written for `audience` go to this recipient. Managers see all that the others see."""
        return self.audience in (audience, "manager")
