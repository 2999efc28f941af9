"""Settings of the forecasts, the sampled solver and tuning."""

from replen.settings.section import Section


class Forecasting(Section):
    pass


class Sampled(Section):
    pass


class Tune(Section):
    pass
