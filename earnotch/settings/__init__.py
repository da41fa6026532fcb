"""The workspace's earnotch.toml, checked."""

import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from pydantic import BaseModel, ValidationError, ValidationInfo, field_validator

from earnotch.core.names import name_key
from earnotch.messages.errors import UsageError
from earnotch.messages.wording import FrontEnd
from earnotch.settings.checks import Checks
from earnotch.settings.estimation import Estimation, SurvivalRule
from earnotch.settings.inputs import City, Layout, Programme
from earnotch.settings.mail import Mail, Recipient
from earnotch.settings.planning import Plan
from earnotch.settings.reports import Report
from earnotch.settings.schedule import Schedule
from earnotch.settings.section import Section
from earnotch.settings.sources import Source
from earnotch.settings.surveys import Area, Surveys
from earnotch.settings.workers import Workers

if TYPE_CHECKING:
    from earnotch.messages.language import Language


class Settings(Section):
    programme: Programme
    city: tuple[City, ...] = ()
    layout: tuple[Layout, ...] = ()
    source: tuple[Source, ...] = ()

    estimate: Estimation = Estimation()
    survival: tuple[SurvivalRule, ...] = ()

    checks: Checks = Checks()
    plan: Plan = Plan()
    surveys: Surveys = Surveys()

    report: Report = Report()
    workers: Workers = Workers()

    schedule: Schedule = Schedule()
    mail: Mail | None = None
    recipient: tuple[Recipient, ...] = ()

    @field_validator("source")
    @classmethod
    def _are_named_apart(cls, sources: tuple[Source, ...]) -> tuple[Source, ...]:
        if len({source.secret_name for source in sources}) < len(sources):
            raise ValueError("each [[source]] needs a name of its own")
        return sources

    @field_validator("survival")
    @classmethod
    def _follow_aliases(cls, rules: tuple[SurvivalRule, ...], known: ValidationInfo) -> tuple[SurvivalRule, ...]:
        """A rule for a city's other name is a rule for that city."""
        cities = known.data.get("city", ())
        return tuple(rule.model_copy(update={"city": rule.city and _named(cities, rule.city).name}) for rule in rules)

    def language(self, code: str | None = None, front_end: FrontEnd = "terminal") -> "Language":
        """By default the programme's."""
        from earnotch.messages.language import Language

        return Language.of(code or self.programme.language, self.programme.timezone, self.report.locale, front_end)

    def languages_for(self, city: str | None, audience: str) -> list[str]:
        """The languages in which a report is written. No `city` means the overview of every city."""
        asked = [
            recipient.language
            for recipient in self.recipient
            if recipient.language and recipient.reads(audience) and self.is_entitled(recipient, city)
        ]
        return list(dict.fromkeys([self.programme.language, *self.report.languages, *asked]))

    def is_entitled(self, recipient: Recipient, city: str | None) -> bool:
        """No `city` stands for every city at once."""
        if recipient.cities is None:
            return True
        return city is not None and self.city_key(city) in map(self.city_key, recipient.cities)

    def city_key(self, name: str) -> str:
        """Equal for every spelling and alias of a city."""
        key = name_key(name)
        return self._keys_by_alias.get(key, key)

    @cached_property
    def _keys_by_alias(self) -> dict[str, str]:
        cities = reversed(self.city)
        return {name_key(name): name_key(city.name) for city in cities for name in (city.name, *city.aliases)}

    def city_named(self, name: str) -> City:
        return _named(self.city, name)

    def areas_of(self, city: str) -> list[Area]:
        key = self.city_key(city)
        return [area for area in self.surveys.area if self.city_key(area.city or self.programme.city) == key]

    def layout_for(self, file: str) -> Layout:
        """Every layout that matches by name alone, combined. Where two set the same thing, the first one counts."""
        combined = Layout(files="*")
        for layout in reversed(self._layouts_matching(file)):
            if not layout.headers:
                combined = combined.amended(layout.model_dump(exclude_unset=True))
        return combined

    def form_layouts(self, file: str) -> list[Layout]:
        """The layouts that also apply if the file has their `headers`. Each overrides those before it."""
        return [layout for layout in self._layouts_matching(file) if layout.headers]

    def _layouts_matching(self, file: str) -> list[Layout]:
        """The web page writes the counts typed on it in the canonical columns, which a layout could only spoil."""
        is_typed_in = file.split("/")[1:2] == ["typed-in"]
        return [layout for layout in self.layout if not is_typed_in and layout.matches(file)]


def _named(cities: tuple[City, ...], name: str) -> City:
    key = name_key(name)
    matches = (city for city in cities if key in map(name_key, (city.name, *city.aliases)))
    return next(matches, None) or City(name=name)


def load_settings(path: Path) -> Settings:
    content = path.read_bytes()
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return Settings.model_validate(tomllib.loads(text))
    except UnicodeDecodeError:
        raise UsageError(f"{path.name} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path.name} is not valid TOML: {error}.") from None
    except ValidationError as error:
        raise UsageError("\n".join(f"{path.name}: {_explain(item)}" for item in error.errors())) from None


def _explain(error: Mapping[str, Any]) -> str:
    where = ".".join(f"#{part + 1}" if isinstance(part, int) else part for part in error["loc"]).replace(".#", " #")
    if error["type"] == "missing":
        return f"{where} is required."
    if error["type"] == "extra_forbidden":
        if error["loc"][-1] in ("password", "token", "secret", "client_secret", "api_key"):
            pages = "docs/mail.md and docs/sources.md"
            return f"{where}: secrets are never read from this file. Put it in the environment, as {pages} describe."
        known = _keys_beside(error["loc"])
        close = get_close_matches(error["loc"][-1], known, n=1)
        return f"{where} is not a setting. " + (f'Did you mean "{close[0]}"?' if close else f"Use {', '.join(known)}.")
    if error["type"] == "tuple_type" and len(error["loc"]) == 1:
        return f"write [[{where}]] with double brackets, as there may be several."
    message = error["msg"].removeprefix("Value error, ").replace("valid tuple", 'list, such as ["a", "b"]')
    return f"{where}: {message}." if where else f"{message}."


def _keys_beside(location: tuple[str | int, ...]) -> list[str]:
    section: type[BaseModel] = Settings
    for part in location[:-1]:
        if part in section.model_fields:
            annotation = section.model_fields[str(part)].annotation
            options = (annotation, *get_args(annotation))
            section = next((x for x in options if isinstance(x, type) and issubclass(x, BaseModel)), section)
    return list(section.model_fields)
