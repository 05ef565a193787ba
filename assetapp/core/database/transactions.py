"""One use case, one transaction."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa
from sqlmodel import Session

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _


@contextmanager
def writing(session: Session) -> Iterator[None]:
    """Run the block in one transaction, which is committed at its end or rolled back by any error.

    The write lock is taken first and every loaded record is read afresh, so checks made inside
    still hold at the commit. A nested call joins the transaction that is open.
    """
    if session.info.get("writing"):
        yield
        session.flush()
        return
    session.rollback()
    session.info["writing"] = True
    try:
        session.connection(execution_options={"begin": "BEGIN IMMEDIATE"})
        yield
        session.commit()
    except BaseException as error:
        session.rollback()
        # A user who is limited to some sites cannot see another site's records, so the use
        # case's own check for a duplicate name passed.
        if isinstance(error, sa.exc.IntegrityError) and session.info.get("confined"):
            raise RefusedError(_("That name or number is in use at another site.")) from error
        raise
    finally:
        session.info["writing"] = False
