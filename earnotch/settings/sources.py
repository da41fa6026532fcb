"""Settings for the services from which records are pulled."""

import re
from typing import Literal, Self

from pydantic import ConfigDict, field_validator, model_validator

from earnotch.messages import Message
from earnotch.settings.mail import WebAddress
from earnotch.settings.section import Name, Section

_REQUIRED = {
    "kobo": {"url", "form"},
    "odk": {"url", "project", "form", "username"},
    "epicollect": {"project"},
    "https": {"url"},
}
_OPTIONAL = {"epicollect": {"url", "form", "client_id"}}


class Source(Section):
    """A form or file to pull records from. See [sources](sources.md)."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    name: Name
    """Latin letters, digits and hyphens. It ties one pull to the next, and names the secret."""
    service: Literal["kobo", "odk", "epicollect", "https"]
    """`"kobo"`, `"odk"`, `"epicollect"`, or `"https"` for any file."""
    kind: Name
    """The inbox folder whose records it holds."""
    url: WebAddress = "https://five.epicollect.net"
    """The server, or the file. Only Epicollect5 has a default."""
    project: Name | None = None
    """ODK Central's project number, or Epicollect5's slug."""
    form: Name | None = None
    """The form's ID; for Epicollect5 its name or ref, by default the first."""
    username: Name | None = None
    """The ODK Central account."""
    client_id: Name | None = None
    """That of a private Epicollect5 project's client app."""
    ca_file: str | None = None
    """A certificate to trust, for a server that has its own."""

    @field_validator("name")
    @classmethod
    def _is_plain(cls, name: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9]+([-_ ][A-Za-z0-9]+)*", name):
            raise ValueError(Message("settings.invalid_source_name"))
        return name

    @model_validator(mode="after")
    def _suits_service(self) -> Self:
        given = self.model_fields_set - {"name", "service", "kind", "ca_file"}
        if missing := _REQUIRED[self.service] - given:
            raise ValueError(Message("settings.service_needs", service=self.service, keys=sorted(missing)))
        if unused := given - _REQUIRED[self.service] - _OPTIONAL.get(self.service, set()):
            raise ValueError(Message("settings.service_does_not_use", service=self.service, keys=sorted(unused)))
        return self

    @property
    def file(self) -> str:
        """The name under which its data is journalled, and which a layout matches."""
        return f"{self.kind}/{self.name}.pulled"

    @property
    def secret_name(self) -> str:
        """Derived, so that whoever can edit the settings cannot have any other variable sent to a server."""
        return "EARNOTCH_SOURCE_" + re.sub(r"[- ]", "_", self.name).upper()
