"""Options that are saved under a name, for files that come again."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter
from sqlmodel import Session, func, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp
from assetapp.gateways.imports.kinds import KINDS
from assetapp.gateways.imports.models import SavedMapping
from assetapp.gateways.imports.source import Options

_OPTIONS = TypeAdapter(Options)
# The name is also that of a watched folder, on any system.
_VALID_NAME = re.compile(r"\w([\w .-]{0,58}\w)?")


def options_to_json(options: Options) -> dict[str, Any]:
    """The options as JSON to store."""
    stored: dict[str, Any] = _OPTIONS.dump_python(options, mode="json", exclude_defaults=True)
    return stored


def options_from_json(stored: dict[str, Any]) -> Options:
    """The options that `options_to_json` stored."""
    return _OPTIONS.validate_python(stored)


def all_mappings(session: Session, kind: str | None = None) -> Sequence[SavedMapping]:
    query = select(SavedMapping).order_by(SavedMapping.name)
    if kind:
        query = query.where(SavedMapping.kind == kind)
    return session.exec(query).all()


def find_mapping(session: Session, name: str) -> SavedMapping | None:
    query = select(SavedMapping).where(func.lower(SavedMapping.name) == name.lower())
    return session.exec(query).first()


def options_named(session: Session, kind: str, name: str) -> Options:
    """The options of a saved mapping. Refuses a name that no mapping of this kind has."""
    mapping = find_mapping(session, name)
    if mapping is None or mapping.kind != kind:
        known = ", ".join(saved.name for saved in all_mappings(session, kind)) or _("none")
        message = _(
            "No such mapping is saved: “%(name)s”. Saved: %(known)s.", name=name, known=known
        )
        raise RefusedError(message)
    return options_from_json(mapping.options)


def check_name(session: Session, kind: str, name: str) -> None:
    """Refuse a name that a mapping of this kind cannot be saved under."""
    if not _VALID_NAME.fullmatch(name) or name.lower() in KINDS:
        message = _("Name it with letters, digits and spaces, and not after a kind of file.")
        raise RefusedError(message, "save_as")
    namesake = find_mapping(session, name)
    if namesake and namesake.kind != kind:
        raise RefusedError(_("A mapping for another kind of file has that name."), "save_as")


def save_mapping(session: Session, kind: str, name: str, options: Options, stamp: Stamp) -> None:
    """Save the options for later files. A counter's drop is one event, so that is not kept."""
    with writing(session):
        check_name(session, kind, name)
        lasting = options_to_json(replace(options, dry_run=False, counter_drop=None, reused=True))
        mapping = find_mapping(session, name) or SavedMapping(name=name, kind=kind, options={})
        audit.save(session, mapping, {"options": lasting}, stamp)
