"""Reading earnotch.toml, and saying what is wrong with it."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from earnotch.core.names import closest
from earnotch.messages import Message, as_written
from earnotch.messages.errors import UsageError
from earnotch.settings import SETTINGS_FILE, Settings

_SECRETS = ("password", "token", "secret", "client_secret", "api_key")


def settings_text(path: Path) -> str:
    content = path.read_bytes()
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise UsageError(Message("settings.not_utf8", file=SETTINGS_FILE)) from None


def load_settings(path: Path) -> Settings:
    return parse_settings(settings_text(path))


def parse_settings(text: str, is_change: bool = False) -> Settings:
    """Someone who asked for a change on the page is told only why it was refused, not where in the file."""
    try:
        return Settings.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise UsageError(Message("settings.not_toml", file=SETTINGS_FILE, reason=str(error))) from None
    except ValidationError as error:
        faults = Message("common.lines", parts=map(_fault, error.errors()))
        if is_change:
            faults = Message("settings.change_refused", faults=faults, reasons=map(_reason, error.errors()))
        raise UsageError(faults) from None


def _fault(error: Mapping[str, Any]) -> Message:
    file, location = SETTINGS_FILE, error["loc"]
    where = ".".join(f"#{part + 1}" if isinstance(part, int) else part for part in location).replace(".#", " #")
    if error["type"] == "missing":
        return Message("settings.required", file=file, where=where)
    if error["type"] == "extra_forbidden":
        if location[-1] in _SECRETS:
            return Message("settings.secret", file=file, where=where)
        known = _keys_beside(location)
        if meant := closest(location[-1], known, 0.6):
            return Message("settings.misspelt_key", file=file, where=where, meant=meant)
        return Message("settings.unknown_key", file=file, where=where, known=known)
    if error["type"] == "tuple_type" and len(location) == 1:
        return Message("settings.double_brackets", file=file, where=where)
    if where:
        return Message("settings.fault", file=file, where=where, reason=_reason(error))
    return Message("settings.fault_of_whole", file=file, reason=_reason(error))


def _reason(error: Mapping[str, Any]) -> Message:
    """Ours, or one for each fault that a form on the page can cause. The rest are in pydantic's words."""
    match error["type"]:
        case "value_error":
            return as_written(error["ctx"]["error"].args[0])
        case "tuple_type":
            return Message("settings.list_wanted")
        case "literal_error":
            return Message("settings.choice_wanted", choices=error["ctx"]["expected"])
        case "string_too_short" | "missing":
            return Message("settings.text_wanted")
    return as_written(error["msg"])


def _keys_beside(location: tuple[str | int, ...]) -> list[str]:
    section: type[BaseModel] = Settings
    for part in location[:-1]:
        if part in section.model_fields:
            annotation = section.model_fields[str(part)].annotation
            options = (annotation, *get_args(annotation))
            section = next((x for x in options if isinstance(x, type) and issubclass(x, BaseModel)), section)
    return list(section.model_fields)
