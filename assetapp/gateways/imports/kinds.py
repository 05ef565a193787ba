"""The kinds of file that can be imported."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session, select

from assetapp.assets.models import Asset
from assetapp.core.i18n import _l
from assetapp.core.times import Stamp
from assetapp.imports import atlas
from assetapp.imports.curves import CURVES
from assetapp.imports.grids import Content
from assetapp.imports.maintenance import ORDERS, PLANS
from assetapp.imports.outcome import Outcome
from assetapp.imports.parts import PARTS
from assetapp.imports.readings import LONG, WIDE
from assetapp.imports.register import ASSETS
from assetapp.imports.source import Format, Options, Progress, Source


@dataclass(frozen=True)
class FileKind:
    """Its last format is our own, which fits any file."""

    label: str
    formats: Sequence[Format[Any]]


KINDS = {
    "readings": FileKind(_l("Readings"), [LONG, WIDE]),
    "assets": FileKind(_l("Assets"), [atlas.ASSETS, ASSETS]),
    "curves": FileKind(_l("Pump curves"), [CURVES]),
    "plans": FileKind(_l("Plans"), [atlas.PLANS, PLANS]),
    "work-orders": FileKind(_l("Work orders"), [atlas.ORDERS, ORDERS]),
    "parts": FileKind(_l("Spare parts"), [PARTS]),
}


def open_source(
    session: Session, kind: str, name: str, content: Content, options: Options
) -> Source[Any]:
    tags = {tag.lower() for tag in session.exec(select(Asset.tag))}
    return Source(name, content, options, KINDS[kind].formats, tags)


def import_file(
    session: Session,
    kind: str,
    name: str,
    content: Content,
    options: Options,
    stamp: Stamp,
    progress: Progress | None = None,
) -> Outcome:
    """Import a file whole or not at all.

    Faults in rows are listed in the outcome. A file that cannot be read raises `RefusedError`.
    """
    source = open_source(session, kind, name, content, options)
    source.progress = progress or source.progress
    source.format.run(session, source, stamp)
    return source.outcome
