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
# A path on this server. Browsers take "//host" and "/\host" for another server, and drop tabs.
_OWN_PATH = re.compile(r"/(?!/)[^\\\s\x00-\x1f]*")


def settings() -> Settings:
    """The settings that the application was started with."""
    return cast(Settings, current_app.extensions["settings"])


def db() -> Session:
    """The request's session. Reads see one snapshot; services open their own transaction."""
    if "session" not in g:
        g.session = Session(current_app.extensions["engine"])
    return cast(Session, g.session)


def close_db(error: BaseException | None) -> None:
    """Close the request's session, if it opened one."""
    if session := g.pop("session", None):
        session.close()


def needs_no_locale() -> bool:
    """Whether the request is for a script, a style or a monitor: the same for everyone."""
    return (request.endpoint or "").endswith(("static", "plotly", "offline_worker", "healthz"))


def load(model: type[R], record_id: int) -> R:
    """The record with this id. Raises 404 if there is none that the user may see."""
    record = db().get(model, record_id) if _could_be_id(record_id) else None
    if record is None:
        abort(404)
    return record


def load_optional(model: type[R], record_id: int | None) -> R | None:
    """Do as `load`, for a page that both edits and adds. With no id, the record is None."""
    return None if record_id is None else load(model, record_id)


def asked_id(name: str) -> int | None:
    """The id that the address's query gives under this name, if it gives one."""
    value = request.args.get(name, type=int)
    return value if value is not None and _could_be_id(value) else None


def next_page_url(usual: str) -> str:
    """Where to go after a form: to the address's `next` if it is our page, or else to `usual`."""
    wanted = request.args.get("next", "")
    if _OWN_PATH.fullmatch(wanted):
        return request.script_root + wanted
    return usual


def next_argument(url: str) -> str:
    """The `next` that makes `next_page_url` give this address."""
    return url.removeprefix(request.script_root)


def asked_day(name: str) -> date | None:
    """The date that the address's query gives under this name, if any. Raises `RefusedError`."""
    text = request.args.get(name, "").strip()
    return parse_time(text).date() if text else None


def send_pdf(report: "Pdf", name: str) -> Response:
    """A response that downloads the report as `name`.pdf."""
    return send_file(io.BytesIO(report.content), as_attachment=True, download_name=f"{name}.pdf")


def _could_be_id(number: int) -> bool:
    """The databases answer a query for a huge number with an error."""
    return 0 < number <= LARGEST_ID
