"""Scheduled work on many records, where one that fails must not stop the rest."""

import logging
from collections.abc import Callable, Iterable, Iterator

from sqlmodel import Session

logger = logging.getLogger(__name__)
_MAX_DESCRIPTION_LENGTH = 300


def run_each(session: Session, tasks: Iterable[tuple[str, Callable[[], object]]]) -> Iterator[str]:
    """Run each (name, task) pair, and yield a message with the name of each task that fails."""
    # The tasks may come from a query, which a task's commit or rollback would end.
    for name, task in list(tasks):
        try:
            task()
        except Exception as error:
            logger.exception("The work on %s failed", name)
            session.rollback()
            yield f"{name}: {describe(error)}"


def describe(error: Exception) -> str:
    """The error's type and message, short enough for the status page."""
    return f"{type(error).__name__}: {error}"[:_MAX_DESCRIPTION_LENGTH]
