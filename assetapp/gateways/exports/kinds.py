"""The kinds of export, and the records that each takes from a selection."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import TextIO

from sqlmodel import col, select

from assetapp.core.files.spreadsheets import Sheet, write_text
from assetapp.core.language.i18n import _l
from assetapp.core.pages.listing import streamed
from assetapp.gateways.exports import derived, records
from assetapp.gateways.exports.readings import readings
from assetapp.gateways.exports.selection import Selection
from assetapp.gateways.imports.kinds import KINDS
from assetapp.maintenance.parts.models import Part
from assetapp.maintenance.parts.service import parts_of
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.models import Asset, CatalogueCurve, Curve, Site
from assetapp.plant.assets.service import as_tree

__all__ = ["EXPORTS", "Selection", "write_csv"]

_BY_SITE_AND_TAG = col(Site.name), col(Asset.tag)


@dataclass(frozen=True)
class Export:
    label: str
    holds: str
    sheet: Callable[[Selection], Sheet]


def write_csv(kind: str, selection: Selection, output: TextIO) -> None:
    write_text(EXPORTS[kind].sheet(selection), output)


def _assets(selection: Selection) -> Sheet:
    return records.assets(selection.session, (asset for asset, _depth in as_tree(selection.assets)))


def _curves(selection: Selection) -> Sheet:
    query = select(Curve).join(Asset).join(Site).where(selection.holds(Asset.id))
    query = query.order_by(*_BY_SITE_AND_TAG)
    sheets = select(CatalogueCurve).order_by(CatalogueCurve.model, col(CatalogueCurve.id))
    queries = [query] if selection.asset else [query, sheets]
    found = chain.from_iterable(streamed(selection.session, one) for one in queries)
    return records.curves(selection.session, found)


def _plans(selection: Selection) -> Sheet:
    query = select(Plan).join(Asset).join(Site).where(selection.holds(Asset.id))
    query = query.order_by(*_BY_SITE_AND_TAG, col(Plan.id))
    return records.plans(selection.session, streamed(selection.session, query))


def _orders(selection: Selection) -> Sheet:
    def wanted(order: WorkOrder) -> bool:
        day = order.due or order.closed_on or order.asset.site.today(order.created_at)
        return (selection.first or day) <= day <= (selection.last or day)

    query = select(WorkOrder).where(selection.holds(WorkOrder.asset_id)).order_by(col(WorkOrder.id))
    return records.orders(selection.session, filter(wanted, streamed(selection.session, query)))


def _parts(selection: Selection) -> Sheet:
    session, asset = selection.session, selection.asset
    every = select(Part).order_by(Part.number)
    return records.parts(session, parts_of(session, asset.id) if asset else session.exec(every))


def _importable(kind: str, holds: str, sheet: Callable[[Selection], Sheet]) -> dict[str, Export]:
    return {kind: Export(KINDS[kind].label, holds, sheet)}


EXPORTS = {
    **_importable("assets", _l("The register, with nameplates and sites."), _assets),
    **_importable(
        "curves", _l("The points of each pump's curve, and of the catalogue's."), _curves
    ),
    **_importable("readings", _l("Every value taken between the dates."), readings),
    **_importable("plans", _l("Each task and its interval."), _plans),
    **_importable("work-orders", _l("Those due between the dates."), _orders),
    **_importable("parts", _l("Each part and its stock in each store."), _parts),
    "results": Export(
        _l("Results"), _l("Head, efficiency and NPSH between the dates."), derived.results
    ),
    "alerts": Export(_l("Alerts"), _l("Those open at any time between the dates."), derived.alerts),
    "schedule": Export(
        _l("Schedule"), _l("Plans' due dates between the dates, or for a year."), derived.schedule
    ),
}
