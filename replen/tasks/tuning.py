"""The tune flow's task."""

from datetime import date

from replen.settings import Settings
from replen.steps import tune as tuning
from replen.steps.retrying import patiently
from replen.tasks.parcel import Parcel
from replen.tasks.step import step


@step("tune")
def tune(settings: Parcel[Settings], as_of: date | None) -> Parcel[tuning.Tuned]:
    return Parcel(patiently(settings.content, lambda: tuning.tune(settings.content, as_of)))
