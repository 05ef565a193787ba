"""The page from which reports are printed, scheduled and found again."""

import io
from collections.abc import Mapping
from dataclasses import asdict
from datetime import UTC
from typing import Any

from flask import Blueprint, flash, redirect, render_template, send_file, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.database import audit
from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _, _l, pgettext
from assetapp.core.language.locale import current_locale
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Columns, Filter, Listing, field_columns, offer_export
from assetapp.core.pages.ticks import Ticks
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values.fields import Choice, Values, yes_or_no
from assetapp.core.values.times import utc_now
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.organisation import LANGUAGE, LANGUAGES, UNITS
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.service import asset_names, site_names
from assetapp.plant.notices.outbox import notice_settings
from assetapp.reporting.reports import archive
from assetapp.reporting.reports.kinds import KINDS
from assetapp.reporting.reports.models import ArchivedReport, Cadence, ReportContent, ReportSchedule

blueprint = Blueprint("archive", __name__, url_prefix="/reports")

_TITLES = {name: kind.title for name, kind in KINDS.items()}
_CADENCES = {
    Cadence.WEEK: _l("Week"),
    Cadence.MONTH: _l("Month"),
    Cadence.QUARTER: _l("Quarter"),
    Cadence.YEAR: _l("Year"),
}


def _schedule_fields() -> dict[str, Choice]:
    when = _("It is printed when each has ended. Weeks end on Sunday.")
    fields = [
        Choice("kind", pgettext("document", "Report"), _TITLES, required=True),
        Choice("cadence", _("Every"), _CADENCES, required=True, hint=when),
        Choice("site_id", _("Site"), site_names(db()), hint=_("Empty is every site.")),
        Choice("asset_id", _("Asset"), asset_names(db()), hint=_("Empty is every asset.")),
        LANGUAGE,
        UNITS,
        yes_or_no("active", _("Active")),
    ]
    return {field.name: field for field in fields}


def _archive_listing(sites: Mapping[Any, str]) -> Listing[ArchivedReport]:
    return Listing(
        select(ArchivedReport),
        search=[col(ArchivedReport.subject)],
        filters=[
            Filter.on("kind", pgettext("document", "Report"), ArchivedReport.kind, _TITLES),
            Filter.on("site", _("Site"), ArchivedReport.site_id, sites),
        ],
        sorts={"period": ArchivedReport.last, "printed": ArchivedReport.id},
        default_sort="-printed",
        export=Columns(
            "reports",
            {
                pgettext("document", "Report"): lambda report: str(_TITLES[report.kind]),
                _("Covers"): lambda report: report.subject or _("All sites"),
                _("First day"): lambda report: report.first,
                _("Last day"): lambda report: report.last,
                _("Printed (UTC)"): lambda report: on_clock(report.made_at, UTC),
            },
        ),
    )


@blueprint.get("")
@requires(Role.VIEWER)
def reports() -> ResponseReturnValue:
    fields = _schedule_fields()
    listing = _archive_listing(fields["site_id"].options)
    schedules = db().exec(select(ReportSchedule).order_by(col(ReportSchedule.id))).all()
    names = user_names(db())

    def covers(schedule: ReportSchedule) -> str:
        if schedule.asset_id:
            return fields["asset_id"].show(schedule.asset_id)
        if schedule.site_id:
            return fields["site_id"].show(schedule.site_id)
        return _("All sites")

    def recipients(schedule: ReportSchedule) -> str:
        return ", ".join(names[user_id] for user_id in schedule.recipient_ids)

    return render_template(
        "reporting/reports/reports.html",
        kinds=KINDS,
        listing=listing,
        schedules=schedules,
        files=offer_export(Columns("schedules", field_columns(fields.values())), lambda: schedules),
        fields=fields,
        languages=LANGUAGES,
        covers=covers,
        recipients=recipients,
        period_around=archive.period_around,
    )


@blueprint.route("/schedules/new", methods=["GET", "POST"])
@blueprint.route("/schedules/<int:schedule_id>", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_schedule(schedule_id: int | None = None) -> ResponseReturnValue:
    schedule = load_optional(ReportSchedule, schedule_id)
    form = Form(
        list(_schedule_fields().values()),
        schedule or ReportSchedule,
        initial=None if schedule else asdict(current_locale()),
    )
    hint = ""
    if not notice_settings(db()).mail_host:
        hint = _("No mail server is set, so mail will wait until an admin sets one.")
    recipient_ids = schedule.recipient_ids if schedule else []
    ticks = Ticks("recipient", _("Mail it to"), user_names(db(), Role.VIEWER), recipient_ids, hint)

    def save(values: Values) -> None:
        archive.save_schedule(db(), schedule, values | {"recipient_ids": ticks.chosen}, stamp())

    return edit_page(
        form,
        save,
        url_for(".reports"),
        title=_("Scheduled report"),
        ticks=ticks,
        remove=url_for(".remove_schedule", schedule_id=schedule.id) if schedule else None,
    )


@blueprint.post("/schedules/<int:schedule_id>/remove")
@requires(Role.PLANNER)
def remove_schedule(schedule_id: int) -> ResponseReturnValue:
    audit.remove(db(), load(ReportSchedule, schedule_id), stamp())
    return redirect(url_for(".reports"))


@blueprint.post("/schedules/<int:schedule_id>/print")
@requires(Role.PLANNER)
def print_now(schedule_id: int) -> ResponseReturnValue:
    archive.print_now(db(), load(ReportSchedule, schedule_id), utc_now())
    flash(
        _("The last period's report is in the archive, and on its way to any recipients."),
        "success",
    )
    return redirect(url_for(".reports"))


@blueprint.get("/archive/<int:report_id>.pdf")
@requires(Role.VIEWER)
def archived(report_id: int) -> ResponseReturnValue:
    report = load(ArchivedReport, report_id)
    content = io.BytesIO(db().get_one(ReportContent, report.id).content)
    return send_file(content, as_attachment=True, download_name=archive.file_name(report))


@blueprint.post("/archive/<int:report_id>/remove")
@requires(Role.ADMIN)
def remove_report(report_id: int) -> ResponseReturnValue:
    archive.remove_report(db(), load(ArchivedReport, report_id), stamp())
    return redirect(url_for(".reports"))
