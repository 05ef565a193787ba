"""The reports that can be asked for by name."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session

from assetapp.core.language.i18n import _l
from assetapp.core.printing.paper import Letterhead
from assetapp.core.printing.pdf import Pdf
from assetapp.reporting.reports.asset import asset_report
from assetapp.reporting.reports.energy import energy_report
from assetapp.reporting.reports.management import management_report
from assetapp.reporting.reports.plan import plan_report
from assetapp.reporting.reports.scope import Scope


@dataclass(frozen=True)
class ReportKind:
    title: str
    about: str
    file_name: str
    build: Callable[[Session, Scope, datetime, Letterhead], Pdf]


KINDS = {
    "management": ReportKind(
        title=_l("Management report"),
        about=_l(
            "What to decide, the indicators, and the next quarter's budget. By default, 90 days."
        ),
        file_name="management-report",
        build=management_report,
    ),
    "plan": ReportKind(
        title=_l("Maintenance plan"),
        about=_l("Work due, workload and checklists to sign. By default, the year ahead."),
        file_name="maintenance-plan",
        build=plan_report,
    ),
    "asset": ReportKind(
        title=_l("Asset report"),
        about=_l(
            "Nameplate, curves, trends, findings and life record. By default, every pump's year."
        ),
        file_name="asset-report",
        build=asset_report,
    ),
    "energy": ReportKind(
        title=_l("Energy audit"),
        about=_l(
            "What the pumping takes, why, and what would save most. By default, the past year."
        ),
        file_name="energy-audit",
        build=energy_report,
    ),
}
