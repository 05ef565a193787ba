"""The organisation's settings."""

from dataclasses import replace

from flask import url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.web import db
from assetapp.core.printing.paper import Paper
from assetapp.core.values.fields import Choice, Field, Text, Upload, Values, yes_or_no
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.organisation import (
    LANGUAGE,
    UNITS,
    logo,
    organisation,
    save_organisation,
)
from assetapp.plant.attachments.service import PHOTO_TYPES, check_upload
from assetapp.reporting.overview.blueprint import blueprint


def _save(values: Values) -> None:
    values = dict(values)
    upload = values.pop("logo")
    remove = values.pop("remove_logo", False)
    if upload:
        values["logo"] = check_upload(upload, "logo", photo_only=True).content
    elif remove:
        values["logo"] = None
    save_organisation(db(), values, stamp())


@blueprint.route("/organisation", methods=["GET", "POST"])
@requires(Role.ADMIN)
def edit_organisation() -> ResponseReturnValue:
    language_hint = _(
        "For users who have not chosen, and for the orders and notices that jobs write."
    )
    fields: list[Field] = [
        Text("name", _("Name"), longest=100, hint=_("Printed on every report.")),
        Text("notice", _("Footer of reports"), longest=100, hint=_("Such as “Confidential”.")),
        Upload("logo", _("Logo"), accept=PHOTO_TYPES, hint=_("A PNG, JPEG or WebP image.")),
    ]
    if logo(db()):
        fields.append(yes_or_no("remove_logo", _("Remove the present logo")))
    fields += [
        Choice("paper", _("Paper"), {Paper.A4: "A4", Paper.LETTER: _("Letter")}, required=True),
        replace(LANGUAGE, required=False, hint=language_hint),
        UNITS,
    ]
    return edit_page(
        Form(fields, organisation(db())), _save, url_for(".dashboard"), title=_("Organisation")
    )
