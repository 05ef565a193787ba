"""The kinds of export, and the records that each takes from a selection."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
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
from assetapp.plant.assets.models import Asset, AssetType, CatalogueCurve, Curve, Site
from assetapp.plant.assets.service import as_tree

__all__ = ["EXPORTS", "Selection", "write_csv"]

_BY_SITE_AND_TAG = col(Site.name), col(Asset.tag)


@dataclass(frozen=True)
class Export:
    """A kind of export. `sheet` gives its rows for a selection."""

    label: str
    description: str
    sheet: Callable[[Selection], Sheet]


def write_csv(kind: str, selection: Selection, output: TextIO) -> None:
    write_text(EXPORTS[kind].sheet(selection), output)


def _assets(selection: Selection) -> Sheet:
    parents_first = (asset for asset, _depth in as_tree(selection.assets))
    return records.assets(selection.session, parents_first)


def _curves(selection: Selection) -> Sheet:
    """The pumps' curves, and after them the catalogue's unless one asset is selected."""

    def selected_curves() -> Iterator[Curve | CatalogueCurve]:
        query = select(Curve).join(Asset).join(Site).where(selection.has_asset(Asset.id))
        # An asset whose type was changed keeps its curve, which the import would refuse.
        query = query.where(Asset.type == AssetType.PUMP)
        yield from streamed(selection.session, query.order_by(*_BY_SITE_AND_TAG))
        if selection.asset is None:
            by_model = select(CatalogueCurve).order_by(CatalogueCurve.model, col(CatalogueCurve.id))
            yield from streamed(selection.session, by_model)

    return records.curves(selection.session, selected_curves())


def _plans(selection: Selection) -> Sheet:
    query = select(Plan).join(Asset).join(Site).where(selection.has_asset(Asset.id))
    query = query.order_by(*_BY_SITE_AND_TAG, col(Plan.id))
    return records.plans(selection.session, streamed(selection.session, query))


def _orders(selection: Selection) -> Sheet:
    def is_between_dates(order: WorkOrder) -> bool:
        day = order.due or order.closed_on or order.asset.site.today(order.created_at)
        return (selection.first or date.min) <= day <= (selection.last or date.max)

    query = select(WorkOrder).where(selection.has_asset(WorkOrder.asset_id))
    orders = streamed(selection.session, query.order_by(col(WorkOrder.id)))
    return records.orders(selection.session, filter(is_between_dates, orders))


def _parts(selection: Selection) -> Sheet:
    session = selection.session
    if selection.asset:
        return records.parts(session, parts_of(session, selection.asset.id))
    return records.parts(session, session.exec(select(Part).order_by(Part.number)))


EXPORTS = {
    "assets": Export(
        KINDS["assets"].label, _l("The register, with nameplates and sites."), _assets
    ),
    "curves": Export(
        KINDS["curves"].label,
        _l("The points of each pump's curve, and of the catalogue's."),
        _curves,
    ),
    "readings": Export(
        KINDS["readings"].label, _l("Every value taken between the dates."), readings
    ),
    "plans": Export(KINDS["plans"].label, _l("Each task and its interval."), _plans),
    "work-orders": Export(KINDS["work-orders"].label, _l("Those due between the dates."), _orders),
    "parts": Export(KINDS["parts"].label, _l("Each part and its stock in each store."), _parts),
    "results": Export(
        _l("Results"), _l("Head, efficiency and NPSH between the dates."), derived.results
    ),
    "alerts": Export(_l("Alerts"), _l("Those open at any time between the dates."), derived.alerts),
    "schedule": Export(
        _l("Schedule"), _l("Plans' due dates between the dates, or for a year."), derived.schedule
    ),
}
