"""Systems, networks, wells and water in reports, each as it stands today."""

from datetime import date, datetime

from sqlmodel import Session, select

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.values import display
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.engineering.networks import figures as network_figures
from assetapp.engineering.networks.models import Network
from assetapp.engineering.networks.plan import Plan
from assetapp.engineering.systems.charts import of_system
from assetapp.engineering.systems.figures import Figures
from assetapp.engineering.systems.layout import Layout
from assetapp.engineering.systems.measured import lately
from assetapp.engineering.systems.models import PumpSystem
from assetapp.engineering.systems.watch import last_check
from assetapp.engineering.water import wording as water_words
from assetapp.engineering.water.accounts import water_account
from assetapp.engineering.wells import figures as well_figures
from assetapp.engineering.wells.charts import history_charts
from assetapp.engineering.wells.limits import standings
from assetapp.engineering.wells.survey import Survey
from assetapp.plant.assets.models import Asset, AssetType, Site, Status
from assetapp.reporting.reports.scope import Scope


def systems(
    document: pdf.Document, session: Session, scope: Scope, site: Site, now: datetime
) -> None:
    query = select(PumpSystem).where(PumpSystem.site_id == site.id).order_by(PumpSystem.name)
    for record in session.exec(query).all():
        layout = Layout.load(session, record)
        if not any(scope.covers(one.asset) for one in layout.members):
            continue
        figures, points, found = (
            Figures(layout),
            lately(session, layout, now),
            last_check(session, record),
        )
        document.heading(_("System: %(name)s", name=record.name), record.notes, room_mm=100)
        document.verdict(figures.verdict(points, found))
        document.charts(of_system(figures, points, found), height_mm=62)
        rows = [
            [
                document.noted(one.section.name, one.warning),
                amount(one.flow_m3_s, Dimension.FLOW),
                amount(one.velocity_m_s, Dimension.LIQUID_SPEED),
                amount(one.loss_m, Dimension.HEIGHT),
            ]
            for one in figures.losses
        ]
        header = [_("Section"), _("Flow"), _("Velocity"), _("Loss")]
        document.table(header, rows, [4, 1, 1, 1], figures=(1, 2, 3))


def networks(document: pdf.Document, session: Session, scope: Scope, site: Site) -> None:
    query = select(Network).where(Network.site_id == site.id).order_by(Network.name)
    for record in session.exec(query).all():
        plan = Plan.load(session, record)
        if scope.asset is None or any(pump.asset is scope.asset for pump in plan.pumps):
            document.heading(_("Network: %(name)s", name=record.name), record.notes)
            document.verdict(network_figures.Figures.of(plan).verdict())


def wells(
    document: pdf.Document, session: Session, scope: Scope, site: Site, now: datetime
) -> None:
    query = select(Asset).where(Asset.site_id == site.id, Asset.type == AssetType.WELL)
    for well in session.exec(
        query.where(Asset.status == Status.IN_SERVICE).order_by(Asset.tag)
    ).all():
        survey = Survey.load(session, well, now)
        if scope.asset in (None, well, survey.pump_asset) and (survey.static or survey.pumping):
            document.heading(_("Well: %(name)s", name=well.label), room_mm=85)
            document.tiles(well_figures.tiles(survey))
            document.verdict(
                (f"{one.label}: {one.seen_text} ({one.allowed_text}). {one.advice}", "warning")
                for one in standings(session, survey)
                if one.broken
            )
            document.charts(history_charts(survey)[:2], height_mm=45)


def water(
    document: pdf.Document, session: Session, site: Site, days: tuple[date, date], now: datetime
) -> None:
    account = water_account(session, site, *days, now)
    if not (account.balance or account.bills or account.analyses):
        return
    document.heading(_("Water"))
    if account.balance:
        document.tiles(water_words.tiles(account.balance))
    document.verdict(water_words.verdict(account))
    rows = [
        [
            document.noted(
                one.analysis.place, "\n".join([display.day(one.analysis.sampled_on), *one.doubts])
            ),
            document.noted(amount(one.hardness_kg_m3, Dimension.CONCENTRATION), one.hardness_words),
            document.noted(amount(one.langelier, figures=2), one.langelier_words),
            document.noted(amount(one.ryznar), one.ryznar_words),
        ]
        for one in account.analyses
        if one.analysis.sampled_on >= days[0] or one is account.analyses[0]
    ]
    document.table([_("Sample"), _("Hardness"), _("Langelier"), _("Ryznar")], rows, [1] * 4)
