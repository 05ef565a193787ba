"""Photos and manuals, which are seen by whoever may see what they are attached to."""

import io

from flask import abort, flash, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import flashing_refusals
from assetapp.core.pages.web import db, load
from assetapp.maintenance.inspections.models import Inspection
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.access import acting_user, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.attachments import service
from assetapp.plant.attachments.models import Attachment, AttachmentContent
from assetapp.reporting.overview.blueprint import blueprint


def _owner_url(asset_id: int, order_id: int | None = None, inspection_id: int | None = None) -> str:
    """The list of files on the page of the order, or else the inspection, or else the asset."""
    if order_id:
        return url_for(".order", order_id=order_id, _anchor="files")
    if inspection_id:
        return url_for("inspecting.inspection", inspection_id=inspection_id, _anchor="files")
    return url_for(".asset", asset_id=asset_id, _anchor="files")


def _load_file(attachment_id: int) -> Attachment:
    """Load an attachment. Raises 404 if it is missing, or this user may not see its order."""
    attachment = load(Attachment, attachment_id)
    if attachment.order_id:
        load(WorkOrder, attachment.order_id)
    return attachment


@blueprint.post("/assets/<int:asset_id>/files")
@blueprint.post("/orders/<int:order_id>/files")
@blueprint.post("/inspections/<int:inspection_id>/files")
@requires(Role.TECHNICIAN)
def add_file(**owner: int) -> ResponseReturnValue:
    """Attach a file. `owner` holds the one id that is in the address."""
    if "asset_id" in owner:
        load(Asset, owner["asset_id"])
    elif "order_id" in owner:
        owner["asset_id"] = load(WorkOrder, owner["order_id"]).asset_id
    else:
        owner["asset_id"] = load(Inspection, owner["inspection_id"]).asset_id
    file = request.files.get("file")
    if file is None or not file.filename:
        flash(_("Choose a file."), "danger")
    else:
        with flashing_refusals():
            checked = service.check_upload((file.filename, file.read()), "file")
            service.attach(db(), checked, stamp(), **owner)
    return redirect(_owner_url(**owner))


@blueprint.get("/files/<int:attachment_id>")
@requires(Role.VIEWER)
def file(attachment_id: int) -> ResponseReturnValue:
    attachment = _load_file(attachment_id)
    wants_thumbnail = attachment.is_photo and "thumbnail" in request.args
    column = AttachmentContent.thumbnail if wants_thumbnail else AttachmentContent.content
    query = select(column).where(AttachmentContent.attachment_id == attachment.id)
    content = db().exec(query).one()
    response = send_file(
        io.BytesIO(content or b""),
        attachment.media_type,
        as_attachment=not attachment.is_photo,
        download_name=attachment.name,
    )
    response.cache_control.private = True
    return response


@blueprint.post("/files/<int:attachment_id>/remove")
@requires(Role.TECHNICIAN)
def remove_file(attachment_id: int) -> ResponseReturnValue:
    """Remove a file. Raises 403 if a technician asks to remove someone else's."""
    attachment = _load_file(attachment_id)
    if attachment.user_id != acting_user().id and not acting_user().may(Role.PLANNER):
        abort(403)
    back = _owner_url(attachment.asset_id, attachment.order_id, attachment.inspection_id)
    service.detach(db(), attachment, stamp())
    return redirect(back)
