"""The workspace's earnotch.toml, checked."""

from functools import cached_property
from typing import TYPE_CHECKING

from pydantic import ValidationInfo, field_validator

from earnotch.core.names import name_key
from earnotch.messages import Message
from earnotch.messages.wording import FrontEnd
from earnotch.settings.checks import Checks
from earnotch.settings.estimation import Estimation, SurvivalRule
from earnotch.settings.inputs import City, Layout, Programme
from earnotch.settings.mail import Mail, Recipient
from earnotch.settings.planning import Plan
from earnotch.settings.reports import Report
from earnotch.settings.running import Schedule, Workers
from earnotch.settings.section import Section
from earnotch.settings.sources import Source
from earnotch.settings.surveys import Area, Surveys

if TYPE_CHECKING:
    from earnotch.messages.language import Language

SETTINGS_FILE = "earnotch.toml"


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
            raise ValueError(Message("settings.sources_share_a_name"))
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
