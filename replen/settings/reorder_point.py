"""Settings of the reorder-point solvers."""

from replen.settings.section import Section


class DynamicRq(Section):
    pass


class ScenarioRq(Section):
    pass


class Crashing(Section):
    pass


class AssemblyRq(Section):
    pass


class Learning(Section):
    pass
