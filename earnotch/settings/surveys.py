"""Settings for the survey methods that need no ear notches."""

from earnotch.settings.section import Section


class Surveys(Section):
    pass
