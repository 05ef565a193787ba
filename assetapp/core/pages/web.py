"""What a view needs from the request around it."""

import io
import re
from datetime import date
from typing import TYPE_CHECKING, TypeVar, cast

from flask import Response, abort, current_app, g, request, send_file
from sqlmodel import Session

from assetapp.core.database.tables import LARGEST_ID, Record
from assetapp.core.settings import Settings
from assetapp.core.values.parsing import parse_time

if TYPE_CHECKING:
    from assetapp.core.printing.pdf import Pdf

R = TypeVar("R", bound=Record)


def settings() -> Settings:
    return cast(Settings, current_app.extensions["settings"])


def db() -> Session:
    """The request's session. Reads see one snapshot; services open their own transaction."""
    if "session" not in g:
        g.session = Session(current_app.extensions["engine"])
    return cast(Session, g.session)


def close_db(error: BaseException | None) -> None:
    if session := g.pop("session", None):
        session.close()


def needs_no_locale() -> bool:
    """Whether the request is for a script, a style or a monitor: the same for everyone."""
    return (request.endpoint or "").endswith(("static", "plotly", "offline_worker", "healthz"))


def load(model: type[R], record_id: int) -> R:
    """The record, or 404."""
    return (db().get(model, record_id) if 0 < record_id <= LARGEST_ID else None) or abort(404)


def load_optional(model: type[R], record_id: int | None) -> R | None:
    """For a page that both adds and edits: no id, no record."""
    return None if record_id is None else load(model, record_id)


def asked_id(name: str) -> int | None:
    """A record's id from the address's query."""
    value = request.args.get(name, type=int)
    return value if value and 0 < value <= LARGEST_ID else None


def onward(usual: str) -> str:
    """Where a form leads: the page that its address names as `next`, if that is one of ours."""
    wanted = request.args.get("next", "")
    ours = re.fullmatch(r"/(?!/)[^\\\s\x00-\x1f]*", wanted)
    return request.script_root + wanted if ours else usual


def returning_to(url: str) -> str:
    """The `next` that makes `onward` give this address."""
    return url.removeprefix(request.script_root)


def asked_day(name: str) -> date | None:
    """A date from the address's query. Raises `RefusedError`."""
    text = request.args.get(name, "").strip()
    return parse_time(text).date() if text else None


def send_pdf(report: "Pdf", name: str) -> Response:
    return send_file(io.BytesIO(report.content), as_attachment=True, download_name=f"{name}.pdf")
