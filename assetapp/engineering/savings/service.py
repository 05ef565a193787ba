"""What users say of measures, and turning one into a work order."""

from sqlmodel import Session, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.savings import wording
from assetapp.engineering.savings.assess import stated_of
from assetapp.engineering.savings.models import MeasureKind, Promise, Quote, SiteTerms
from assetapp.engineering.savings.promises import ordered_measures
from assetapp.engineering.savings.ranking import Measure
from assetapp.engineering.savings.watch import refresh
from assetapp.maintenance.work_orders.models import OrderType, WorkOrder
from assetapp.maintenance.work_orders.service import create_order, require_in_service
from assetapp.plant.assets.models import Asset, Site

_ELECTRICAL_KINDS = (MeasureKind.DRIVE, MeasureKind.MOTOR)


def terms_of(session: Session, site: Site) -> SiteTerms:
    """A site's terms, or the default terms in a record that is not stored."""
    stored = session.exec(select(SiteTerms).where(SiteTerms.site_id == site.id)).first()
    return stored or SiteTerms(site_id=site.id)


def quote_of(session: Session, asset: Asset, kind: MeasureKind) -> Quote:
    """The quote for a measure, or an empty one that is not stored."""
    stored = session.exec(select(Quote).where(Quote.asset_id == asset.id, Quote.kind == kind))
    return stored.first() or Quote(asset_id=asset.id, kind=kind)


def save_terms(session: Session, site: Site, values: Values, stamp: Stamp) -> None:
    with writing(session):
        audit.save(session, terms_of(session, site), values, stamp)


def save_quote(
    session: Session, asset: Asset, kind: MeasureKind, values: Values, stamp: Stamp
) -> None:
    with writing(session):
        audit.save(session, quote_of(session, asset, kind), values, stamp)


def save_stated(session: Session, asset: Asset, values: Values, stamp: Stamp) -> None:
    """Save a pump's stated hours and assumptions, and assess it again at once."""
    with writing(session):
        audit.save(session, stated_of(session, asset), values, stamp)
        refresh(session, asset, stamp.at)


def order_measure(
    session: Session, measure: Measure, stamp: Stamp, order: WorkOrder | None = None
) -> WorkOrder:
    """Order a measure, and keep today's figures as its promise.

    A work order is raised for it, unless an existing `order` is given.
    """
    with writing(session):
        _check_may_order(session, measure, order)
        assumptions = [measure.action, *measure.assumptions]
        order = order or create_order(session, _order_values(measure), stamp)
        promise = Promise(
            order_id=order.id,
            kind=measure.kind,
            made_at=stamp.at,
            basis=measure.finding.basis,
            before_w=measure.assessment.input_w,
            saved_w=measure.saved_w,
            run_s_per_year=measure.assessment.run_s_per_year,
            price_per_kwh=measure.prices.per_kwh,
            currency=measure.prices.currency,
            investment=measure.investment,
            upkeep_per_year=measure.upkeep_per_year,
            rate=measure.prices.terms.rate,
            years=measure.prices.terms.years,
            assumptions="\n".join(assumptions),
        )
        audit.save(session, promise, {}, stamp)
    return order


def _check_may_order(session: Session, measure: Measure, order: WorkOrder | None) -> None:
    asset = measure.asset
    require_in_service(asset)
    if not measure.saves:
        raise RefusedError(measure.action)
    for job in ordered_measures(session, WorkOrder.asset_id == asset.id):
        already_under_way = job.order.unfinished and job.promise.kind == measure.kind
        if already_under_way or job.order is order:
            message = _("%(number)s already carries out a measure.", number=job.order.number)
            raise RefusedError(message)
    if order and (not order.unfinished or order.asset_id != asset.id):
        raise RefusedError(_("Choose an unfinished order of this pump."), "order_id")


def _order_values(measure: Measure) -> Values:
    saving = wording.saving(
        measure.share, measure.kwh_per_year, measure.money_per_year, measure.prices.currency
    )
    lines = [
        measure.action,
        _("Expected saving: %(saving)s.", saving=saving),
        _("Log flow, pressures and power before and after the work, to measure the saving."),
        _("Afterwards, bring the pump's data and its system up to date."),
    ]
    return {
        "asset_id": measure.asset.id,
        "title": measure.title,
        "description": "\n".join(lines),
        "type": OrderType.PREDICTIVE,
        "trade": _("electrician") if measure.kind in _ELECTRICAL_KINDS else _("mechanic"),
    }
