"""The reports that can be asked for by name."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session

from assetapp.core.i18n import _l
from assetapp.core.paper import Look
from assetapp.core.pdf import Pdf
from assetapp.reports.asset import asset_report
from assetapp.reports.energy import energy_report
from assetapp.reports.management import management_report
from assetapp.reports.plan import plan_report
from assetapp.reports.scope import Scope


@dataclass(frozen=True)
class Kind:
    title: str
    about: str
    file_name: str
    build: Callable[[Session, Scope, datetime, Look], Pdf]


KINDS = {
    "management": Kind(
        _l("Management report"),
        _l("What to decide, the indicators, and the next quarter's budget. By default, 90 days."),
        "management-report",
        management_report,
    ),
    "plan": Kind(
        _l("Maintenance plan"),
        _l("Work due, workload and checklists to sign. By default, the year ahead."),
        "maintenance-plan",
        plan_report,
    ),
    "asset": Kind(
        _l("Asset report"),
        _l("Nameplate, curves, trends, findings and life record. By default, every pump's year."),
        "asset-report",
        asset_report,
    ),
    "energy": Kind(
        _l("Energy audit"),
        _l("What the pumping takes, why, and what would save most. By default, the past year."),
        "energy-audit",
        energy_report,
    ),
}
