"""Settings for reading files."""

from replen.settings.section import Section


class Importing(Section):
    pass
