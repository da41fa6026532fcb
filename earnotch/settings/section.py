"""What every part of the settings file has in common."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, StringConstraints

from earnotch.core.months import parse_month
from earnotch.messages import Message
from earnotch.messages.languages import language_codes

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


def _is_translated(code: str) -> str:
    if code not in language_codes():
        raise ValueError(Message("settings.unknown_language", codes=language_codes()))
    return code


def _is_a_month(value: object) -> object:
    try:
        parse_month(str(value))
    except ValueError:
        raise ValueError(Message("settings.month_wanted")) from None
    return value


Month = Annotated[str, BeforeValidator(_is_a_month)]
Language = Annotated[str, AfterValidator(_is_translated)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
