"""The pages of an asset's life record, and of the log of every change."""

from collections import defaultdict
from datetime import UTC
from functools import cache, partial

from flask import render_template, request
from flask.typing import ResponseReturnValue
from sqlmodel import Session, String, cast, col, select

from analytics.signals import COUNTERS
from assetapp.core.database.audit import Change
from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.listing import PAGE_SIZE, Columns, Filter, Listing, offer_export
from assetapp.core.pages.web import db, load
from assetapp.core.values.times import utc_now
from assetapp.maintenance.parts.models import Movement
from assetapp.maintenance.work_orders import costs
from assetapp.maintenance.work_orders.downtime import downtime_s
from assetapp.maintenance.work_orders.failures import MODES
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.access import requires
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import site_names
from assetapp.plant.results.meter import Meter
from assetapp.reporting.overview.blueprint import blueprint
from assetapp.reporting.overview.change_words import describe, names_by_column, record_name
from assetapp.reporting.overview.life_record import (
    KINDS,
    Line,
    action,
    has_details,
    in_words,
    lines_of,
)

# A page reads all the lines that come before it, so the pages have to end somewhere.
_MAX_PAGE = 1000


@blueprint.get("/assets/<int:asset_id>/life")
@requires(Role.VIEWER)
def life(asset_id: int) -> ResponseReturnValue:
    session = db()
    asset = load(Asset, asset_id)
    kind = request.args.get("kind", "")
    names = user_names(session)
    files = offer_export(
        _life_columns(asset, names), lambda: lines_of(db(), asset, kind), of=asset.tag
    )

    page = min(max(request.args.get("page", 1, type=int), 1), _MAX_PAGE)
    end = page * PAGE_SIZE
    # One line more than the page needs shows whether there is another page.
    newest = list(lines_of(session, asset, kind, limit=end + 1))
    lines = newest[end - PAGE_SIZE : end]
    order_ids = [line.record.id for line in lines if line.kind == "order"]
    return render_template(
        "reporting/overview/life.html",
        asset=asset,
        kinds=KINDS,
        kind=kind,
        page=page,
        lines=lines,
        has_older=len(newest) > end,
        totals=costs.totals(session, WorkOrder.asset_id == asset.id),
        order_totals=costs.totals_by_order(session, col(WorkOrder.id).in_(order_ids)),
        movements=_movements_by_order(session, order_ids),
        downtime_s=downtime_s(session, asset.id),
        meters={quantity: Meter(session, asset, quantity, utc_now()) for quantity in COUNTERS},
        names=names,
        files=files,
        record_name=record_name,
        failure_modes=MODES,
        has_details=has_details,
        describe=describe,
    )


def _movements_by_order(session: Session, order_ids: list[int]) -> dict[int | None, list[Movement]]:
    movements = defaultdict(list)
    for movement in session.exec(select(Movement).where(col(Movement.order_id).in_(order_ids))):
        movements[movement.order_id].append(movement)
    return movements


def _life_columns(asset: Asset, names: dict[int, str]) -> Columns[Line]:
    @cache
    def totals_by_order() -> dict[int, costs.Totals]:
        """Read only if the file is asked for."""
        return costs.totals_by_order(db(), WorkOrder.asset_id == asset.id)

    def totals_of(line: Line) -> costs.Totals | None:
        return totals_by_order().get(line.record.id) if line.kind == "order" else None

    def cost(line: Line) -> float | None:
        totals = totals_of(line)
        return totals.amount if totals else None

    def is_fully_priced(line: Line) -> bool | None:
        totals = totals_of(line)
        return totals.complete if totals else None

    return Columns(
        "life",
        {
            _("When"): lambda line: on_clock(line.at, asset.site.zone),
            _("Kind"): lambda line: KINDS[line.kind],
            _("What"): lambda line: in_words(line).what,
            _("State"): lambda line: in_words(line).state,
            _("By"): lambda line: names.get(getattr(line.record, "user_id", 0)),
            _("Failure mode"): lambda line: MODES.get(getattr(line.record, "failure_mode", "")),
            _("Cost"): cost,
            _("Currency"): lambda line: asset.site.currency if totals_of(line) else None,
            _("Fully priced"): is_fully_priced,
        },
    )


@blueprint.get("/changes")
@requires(Role.ADMIN)
def changes() -> ResponseReturnValue:
    names = user_names(db())
    tags = dict(db().exec(select(Asset.id, Asset.tag)).all())
    record_names = names_by_column(sites=site_names(db()), assets=tags, users=names)
    describe_whole = partial(describe, max_length=None, names=record_names)
    tables = {name: record_name(name) for name in db().exec(select(Change.table_name).distinct())}
    listing = Listing(
        select(Change),
        filters=[
            Filter.on("table", _("Record"), Change.table_name, tables),
            Filter.on("by", _("By"), Change.user_id, names),
        ],
        search=[col(Change.table_name), cast(Change.values, String)],
        sorts={"when": Change.id},
        default_sort="-when",
        export=Columns(
            "changes",
            {
                _("When (UTC)"): lambda change: on_clock(change.at, UTC),
                _("By"): lambda change: names.get(change.user_id or 0, "assetapp"),
                _("Record"): lambda change: f"{record_name(change.table_name)} {change.record_id}",
                _("Action"): action,
                _("Change"): lambda change: "; ".join(describe_whole(change)),
            },
        ),
    )
    return render_template(
        "reporting/overview/changes.html",
        listing=listing,
        names=names,
        describe=partial(describe, names=record_names),
        record_name=record_name,
    )
