"""Settings for running unattended."""

from replen.settings.section import Section


class Schedule(Section):
    pass


class Runner(Section):
    pass


class Alerts(Section):
    pass
