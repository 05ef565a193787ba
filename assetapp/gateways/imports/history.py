"""The record of each import, its bad rows, and taking it back."""

from collections import defaultdict
from collections.abc import Iterator

from pydantic import TypeAdapter
from sqlmodel import Session, col, delete, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.files.spreadsheets import Row, Sheet
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import Exact
from assetapp.core.values.times import Stamp
from assetapp.gateways.imports import mappings
from assetapp.gateways.imports.grids import Content
from assetapp.gateways.imports.kinds import import_file, open_source
from assetapp.gateways.imports.models import FileImport
from assetapp.gateways.imports.outcome import Outcome
from assetapp.gateways.imports.source import PROBLEM_COLUMN, Options, Progress
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.models import Batch, Point
from assetapp.plant.results.models import Rollup
from assetapp.plant.results.service import of_signal

_OUTCOME = TypeAdapter(Outcome)


def begin(session: Session, kind: str, name: str, stamp: Stamp) -> FileImport:
    with writing(session):
        record = FileImport(kind=kind, name=name[:200], at=stamp.at, user_id=stamp.user_id)
        session.add(record)
    return record


def attempt(
    session: Session,
    record: FileImport,
    content: Content,
    options: Options,
    stamp: Stamp,
    progress: Progress | None = None,
) -> Outcome:
    """Import the file, and note how that went. A refusal of the whole file is noted and raised."""
    outcome, failure = (
        None,
        RefusedError(_("Something went wrong. The server's log has the details.")),
    )
    try:
        outcome = import_file(session, record.kind, record.name, content, options, stamp, progress)
    except RefusedError as error:
        failure = error
        raise
    finally:
        with writing(session):
            record.at, record.options = stamp.at, mappings.dumped(options)
            record.outcome = (
                _OUTCOME.dump_python(outcome.abridged(), mode="json") if outcome else {}
            )
            record.error, record.remedy = (
                ("", "") if outcome else (str(failure), failure.field or "")
            )
            record.saved = bool(outcome and outcome.saved)
    return outcome


def outcome_of(record: FileImport) -> Outcome | None:
    return _OUTCOME.validate_python(record.outcome) if record.outcome else None


def summary(record: FileImport) -> tuple[str, str]:
    """How it stands in a few words, and their tone."""
    outcome = outcome_of(record)
    if record.undone_at:
        return _("Undone"), "neutral"
    if outcome and record.saved:
        return outcome.counts, "warning" if outcome.problems else "good"
    if record.error or (outcome and outcome.problems):
        return _("Refused"), "critical"
    return _("Not imported"), "neutral"


def bad_rows(
    session: Session, kind: str, content: Content, options: Options, outcome: Outcome
) -> Sheet:
    """Each bad row as it was, after what is wrong with it, ready to mend and import."""
    table, problems = open_source(session, kind, "", content, options).table, defaultdict(list)
    for problem in sorted(outcome.problems):
        problems[problem.row].append(str(problem))
    kept = [n for n, title in enumerate(table.headers) if title != PROBLEM_COLUMN]

    def rows() -> Iterator[Row]:
        for chunk in table.chunks():
            for position, number in enumerate(chunk.numbers.tolist()):
                if number in problems:
                    cells = [
                        *(chunk.columns[n][position] for n in kept),
                        *chunk.stray.get(number, ()),
                    ]
                    typed = (float(cell) if isinstance(cell, Exact) else cell for cell in cells)
                    yield [" ".join(problems[number]), *typed]

    return Sheet([PROBLEM_COLUMN, *(table.headers[n] for n in kept)], rows())


def can_undo(record: FileImport) -> bool:
    return bool(record.outcome.get("batch_id") and not record.undone_at)


def undo(session: Session, record: FileImport, stamp: Stamp) -> None:
    """Take out the readings that an import added, and put back those that it replaced."""
    if not can_undo(record) or (batch := session.get(Batch, record.outcome["batch_id"])) is None:
        raise RefusedError(_("This import has no readings to take out."))
    new_points = session.exec(select(Point).where(col(Point.id).in_(batch.new_point_ids))).all()
    rollups = {point.id: of_signal(point.asset_id, point.signal) for point in new_points}
    readings.undo(session, batch.id, stamp)
    with writing(session):
        audit.save(session, record, {"undone_at": stamp.at}, stamp)
        # The jobs redo only the rollups of points that still exist.
        for point_id, of_point in rollups.items():
            if session.get(Point, point_id) is None:
                session.exec(delete(Rollup).where(*of_point))
