"""What every part of the settings file has in common."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints

from earnotch.messages import Message
from earnotch.messages.languages import language_codes

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


def _is_translated(code: str) -> str:
    if code not in language_codes():
        raise ValueError(Message("settings.unknown_language", codes=language_codes()))
    return code


Language = Annotated[str, AfterValidator(_is_translated)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
