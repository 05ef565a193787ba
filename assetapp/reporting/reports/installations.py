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
from assetapp.engineering.networks.plan import StoredNetwork
from assetapp.engineering.systems.charts import system_charts
from assetapp.engineering.systems.figures import Figures
from assetapp.engineering.systems.layout import Layout
from assetapp.engineering.systems.measured import recent_points
from assetapp.engineering.systems.models import PumpSystem
from assetapp.engineering.systems.watch import last_check
from assetapp.engineering.water import wording as water_words
from assetapp.engineering.water.accounts import water_account
from assetapp.engineering.wells import figures as well_figures
from assetapp.engineering.wells.charts import history_charts
from assetapp.engineering.wells.limits import limit_statuses
from assetapp.engineering.wells.survey import Survey
from assetapp.plant.assets.models import Asset, AssetType, Site, Status
from assetapp.reporting.reports.scope import Scope


def systems(
    document: pdf.Document, session: Session, scope: Scope, site: Site, now: datetime
) -> None:
    """Print each pump system of a site that has a pump in the scope."""
    query = select(PumpSystem).where(PumpSystem.site_id == site.id).order_by(PumpSystem.name)
    for system in session.exec(query).all():
        layout = Layout.load(session, system)
        if not any(scope.covers(member.asset) for member in layout.members):
            continue
        figures = Figures(layout)
        points = recent_points(session, layout, now)
        check = last_check(session, system)
        document.heading(_("System: %(name)s", name=system.name), system.notes, room_mm=100)
        document.verdict(figures.verdict(points, check))
        document.charts(system_charts(figures, points, check), height_mm=62)
        rows = [
            [
                document.noted(loss.section.name, loss.warning),
                amount(loss.flow_m3_s, Dimension.FLOW),
                amount(loss.velocity_m_s, Dimension.LIQUID_SPEED),
                amount(loss.loss_m, Dimension.HEIGHT),
            ]
            for loss in figures.losses
        ]
        header = [_("Section"), _("Flow"), _("Velocity"), _("Loss")]
        document.table(header, rows, [4, 1, 1, 1], figures=(1, 2, 3))


def networks(document: pdf.Document, session: Session, scope: Scope, site: Site) -> None:
    """Print the verdict on each network of a site, or on those that the scope's pump feeds."""
    query = select(Network).where(Network.site_id == site.id).order_by(Network.name)
    for network in session.exec(query).all():
        plan = StoredNetwork.load(session, network)
        if scope.asset is None or any(pump.asset is scope.asset for pump in plan.pumps):
            document.heading(_("Network: %(name)s", name=network.name), network.notes)
            document.verdict(network_figures.SolvedNetwork.of(plan).verdict())


def wells(
    document: pdf.Document, session: Session, scope: Scope, site: Site, now: datetime
) -> None:
    """Print each well of a site that has a level. A scope of one asset is a well or its pump."""
    query = select(Asset).where(
        Asset.site_id == site.id, Asset.type == AssetType.WELL, Asset.status == Status.IN_SERVICE
    )
    for well in session.exec(query.order_by(Asset.tag)).all():
        survey = Survey.load(session, well, now)
        in_scope = scope.asset in (None, well, survey.pump_asset)
        if not (in_scope and (survey.static or survey.pumping)):
            continue
        document.heading(_("Well: %(name)s", name=well.label), room_mm=85)
        document.tiles(well_figures.tiles(survey))
        document.verdict(
            (f"{limit.label}: {limit.seen_text} ({limit.allowed_text}). {limit.advice}", "warning")
            for limit in limit_statuses(session, survey)
            if limit.broken
        )
        document.charts(history_charts(survey)[:2], height_mm=45)


def water(
    document: pdf.Document, session: Session, site: Site, *, first: date, last: date, now: datetime
) -> None:
    """Print a site's water balance, the analyses of the period, and in any case the newest."""
    account = water_account(session, site, first, last, now)
    if not (account.balance or account.bills or account.analyses):
        return
    document.heading(_("Water"))
    if account.balance:
        document.tiles(water_words.tiles(account.balance))
    document.verdict(water_words.verdict(account))
    rows = []
    for sample in account.analyses:
        analysis = sample.analysis
        is_newest = sample is account.analyses[0]
        if analysis.sampled_on < first and not is_newest:
            continue
        notes = "\n".join([display.day(analysis.sampled_on), *sample.doubts])
        hardness = amount(sample.hardness_kg_m3, Dimension.CONCENTRATION)
        rows.append(
            [
                document.noted(analysis.place, notes),
                document.noted(hardness, sample.hardness_words),
                document.noted(amount(sample.langelier, figures=2), sample.langelier_words),
                document.noted(amount(sample.ryznar), sample.ryznar_words),
            ]
        )
    header = [_("Sample"), _("Hardness"), _("Langelier"), _("Ryznar")]
    document.table(header, rows, [1] * len(header))
