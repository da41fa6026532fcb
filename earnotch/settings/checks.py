"""Settings for the plausibility checks."""

from earnotch.settings.section import Section


class Checks(Section):
    pass
