"""The kinds of file that can be imported."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session, select

from assetapp.core.language.i18n import _l
from assetapp.core.values.times import Stamp
from assetapp.gateways.imports import atlas
from assetapp.gateways.imports.curves import CURVES
from assetapp.gateways.imports.grids import Content
from assetapp.gateways.imports.maintenance import ORDERS, PLANS
from assetapp.gateways.imports.outcome import Outcome
from assetapp.gateways.imports.parts import PARTS
from assetapp.gateways.imports.readings import LONG, WIDE
from assetapp.gateways.imports.register import ASSETS
from assetapp.gateways.imports.source import Format, Options, Progress, Source
from assetapp.plant.assets.models import Asset


@dataclass(frozen=True)
class FileKind:
    """A kind of file and its layouts. The last of them is our own, which fits any file."""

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


def lower_case_tags(session: Session) -> set[str]:
    """The tags of all assets, in the lower case in which headers are compared with them."""
    return {tag.lower() for tag in session.exec(select(Asset.tag))}


def open_source(
    session: Session, kind: str, name: str, content: Content, options: Options
) -> Source[Any]:
    """Find a file's table and its layout, without reading its rows."""
    return Source(name, content, options, KINDS[kind].formats, lower_case_tags(session))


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
    if progress:
        source.progress = progress
    source.format.run(session, source, stamp)
    return source.outcome
