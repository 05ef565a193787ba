"""The record of each import, its bad rows, and taking it back."""

from collections import defaultdict
from collections.abc import Iterator

from pydantic import TypeAdapter
from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.files.spreadsheets import Row, Sheet
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import WorkbookNumber
from assetapp.core.values.times import Stamp
from assetapp.gateways.imports import mappings
from assetapp.gateways.imports.grids import Content
from assetapp.gateways.imports.kinds import import_file, open_source
from assetapp.gateways.imports.models import FileImport
from assetapp.gateways.imports.outcome import Outcome
from assetapp.gateways.imports.source import PROBLEM_COLUMN, Options, Progress
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.models import Batch, Point
from assetapp.plant.results.service import delete_rollups

_MAX_NAME_LENGTH = 200
_OUTCOME = TypeAdapter(Outcome)


def begin(session: Session, kind: str, name: str, stamp: Stamp) -> FileImport:
    """Record that a file has arrived, before anything of it is imported."""
    with writing(session):
        record = FileImport(
            kind=kind, name=name[:_MAX_NAME_LENGTH], at=stamp.at, user_id=stamp.user_id
        )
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
    """Import the file, and note how that went. An error is noted too, and then raised."""
    try:
        outcome = import_file(session, record.kind, record.name, content, options, stamp, progress)
    except RefusedError as refusal:
        _note(session, record, options, stamp, refusal)
        raise
    except BaseException:
        failure = RefusedError(_("Something went wrong. The server's log has the details."))
        _note(session, record, options, stamp, failure)
        raise
    _note(session, record, options, stamp, outcome)
    return outcome


def _note(
    session: Session,
    record: FileImport,
    options: Options,
    stamp: Stamp,
    result: Outcome | RefusedError,
) -> None:
    with writing(session):
        record.at = stamp.at
        record.options = mappings.options_to_json(options)
        if isinstance(result, RefusedError):
            record.outcome = {}
            record.error = str(result)
            record.remedy = result.field or ""
            record.saved = False
        else:
            record.outcome = _OUTCOME.dump_python(result.abridged(), mode="json")
            record.error = ""
            record.remedy = ""
            record.saved = bool(result.saved)


def outcome_of(record: FileImport) -> Outcome | None:
    """The stored outcome. None if the file was refused whole, or has not been tried."""
    return _OUTCOME.validate_python(record.outcome) if record.outcome else None


def summary(record: FileImport) -> tuple[str, str]:
    """The import's state in a few words, and the name of their colour."""
    outcome = outcome_of(record)
    if record.undone_at:
        return _("Undone"), "neutral"
    if outcome and record.saved:
        tone = "warning" if outcome.problems else "good"
        return outcome.counts, tone
    if record.error or (outcome and outcome.problems):
        return _("Refused"), "critical"
    return _("Not imported"), "neutral"


def bad_rows(
    session: Session, kind: str, content: Content, options: Options, outcome: Outcome
) -> Sheet:
    """Each bad row as it was, after what is wrong with it, ready to mend and import."""
    table = open_source(session, kind, "", content, options).table
    problems_by_row = defaultdict(list)
    for problem in sorted(outcome.problems):
        problems_by_row[problem.row].append(str(problem))
    # The file may itself be a sheet of bad rows, with a column of older problems.
    kept_columns = [index for index, title in enumerate(table.headers) if title != PROBLEM_COLUMN]

    def rows() -> Iterator[Row]:
        for chunk in table.chunks():
            for position, number in enumerate(chunk.numbers.tolist()):
                if number in problems_by_row:
                    cells = [chunk.columns[index][position] for index in kept_columns]
                    cells += chunk.stray.get(number, ())
                    typed = [
                        float(cell) if isinstance(cell, WorkbookNumber) else cell for cell in cells
                    ]
                    yield [" ".join(problems_by_row[number]), *typed]

    headers = [table.headers[index] for index in kept_columns]
    return Sheet([PROBLEM_COLUMN, *headers], rows())


def can_undo(record: FileImport) -> bool:
    """Whether the import added readings that are still there."""
    return bool(record.outcome.get("batch_id") and not record.undone_at)


def undo(session: Session, record: FileImport, stamp: Stamp) -> None:
    """Take out the readings that an import added, and put back those that it replaced."""
    batch = session.get(Batch, record.outcome["batch_id"]) if can_undo(record) else None
    if batch is None:
        raise RefusedError(_("This import has no readings to take out."))
    # The points that the import made go with it, unless they have other readings by now.
    query = select(Point).where(col(Point.id).in_(batch.new_point_ids))
    new_points = [(point.id, point.asset_id, point.signal) for point in session.exec(query)]

    readings.undo(session, batch.id, stamp)
    with writing(session):
        audit.save(session, record, {"undone_at": stamp.at}, stamp)
        for point_id, asset_id, signal in new_points:
            if session.get(Point, point_id) is None:
                delete_rollups(session, asset_id, signal)
