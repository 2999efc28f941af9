"""Tries the sources and the target. It stores nothing and sends nothing."""

from collections.abc import Iterator

from replen.connectors.choice import sources_of, target_of
from replen.connectors.interface import Source, Unreachable
from replen.errors import ReplenError, SourceUnreachable
from replen.kinds import Kind
from replen.messages import findings
from replen.records.findings import Finding, Level
from replen.settings import Settings
from replen.steps.data.ingest import BEGINNING, NEVER_EMPTY, read_source

_TRIAL_ROWS = 1000


def check_connectors(settings: Settings) -> Iterator[Finding]:
    settings, said = settings.changed({"source.retries": 0}), set()
    for findings_of in (_sources, _target):
        try:
            yield from findings_of(settings)
        except ReplenError as error:
            if error.message not in said:  # One system may be both.
                yield Finding(Level.ERROR, error.message)
            said.add(error.message)


def _target(settings: Settings) -> Iterator[Finding]:
    if settings.target:
        yield from target_of(settings).check()


def _sources(settings: Settings) -> Iterator[Finding]:
    for source in sources_of(settings, {}):
        yield from (own := list(source.check()))
        if all(finding.level != Level.ERROR for finding in own):
            for kind in source.kinds:
                yield from _try_reading(source, kind, settings)


def _try_reading(source: Source, kind: Kind, settings: Settings) -> Iterator[Finding]:
    try:
        read, place = read_source(source, kind, BEGINNING, settings, limit=_TRIAL_ROWS), source.place(kind)
    except (SourceUnreachable, Unreachable):
        raise
    except ReplenError as error:
        yield Finding(Level.ERROR, error.message)
        return
    if len(read.faults):
        yield Finding(
            Level.WARNING, findings.QUERY_GIVES_BAD_ROWS.of(place=place, problem=read.faults["problem"].iloc[0])
        )
    elif len(read.incoming.rows):
        yield Finding(Level.OK, findings.QUERY_WORKS.of(place=place, notes="".join(f" {note}" for note in read.notes)))
    elif not source.may_be_empty or kind in NEVER_EMPTY:
        yield Finding(Level.WARNING, findings.QUERY_GIVES_NO_ROWS.of(place=place))
