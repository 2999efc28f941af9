"""The tune flow's task."""

from datetime import date

from replen.settings import Settings
from replen.steps.runtime.retries import patiently
from replen.steps.studies import tune as tuning
from replen.tasks.opaque import Opaque
from replen.tasks.step import step


@step("tune")
def tune(settings: Opaque[Settings], as_of: date | None) -> Opaque[tuning.Tuned]:
    return Opaque(patiently(settings.content, lambda: tuning.tune(settings.content, as_of)))
