"""Photos and manuals, which are seen by whoever may see what they are attached to."""

import io
from typing import Any

from flask import abort, flash, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import flashing_refusals
from assetapp.core.pages.web import db, load
from assetapp.maintenance.inspections.models import Inspection
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.accounts.access import me, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.attachments import service
from assetapp.plant.attachments.models import Attachment, AttachmentContent
from assetapp.reporting.overview.blueprint import blueprint


def _page_of(owner: dict[str, Any]) -> str:
    kind = next(kind for kind in ("order", "inspection", "asset") if owner.get(f"{kind}_id"))
    return url_for(f".{kind}", _anchor="files", **{f"{kind}_id": owner[f"{kind}_id"]})


def _load_file(attachment_id: int) -> Attachment:
    """Raises 404 also when its order is one that this user may not see."""
    attachment = load(Attachment, attachment_id)
    if attachment.order_id:
        load(WorkOrder, attachment.order_id)
    return attachment


@blueprint.post("/assets/<int:asset_id>/files")
@blueprint.post("/orders/<int:order_id>/files")
@blueprint.post("/inspections/<int:inspection_id>/files")
@requires(Role.TECHNICIAN)
def add_file(**owner: int) -> ResponseReturnValue:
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
            service.attach(
                db(), service.check((file.filename, file.read()), "file"), stamp(), **owner
            )
    return redirect(_page_of(owner))


@blueprint.get("/files/<int:attachment_id>")
@requires(Role.VIEWER)
def file(attachment_id: int) -> ResponseReturnValue:
    attachment = _load_file(attachment_id)
    small = attachment.is_photo and "thumbnail" in request.args
    column = AttachmentContent.thumbnail if small else AttachmentContent.content
    content = (
        db().exec(select(column).where(AttachmentContent.attachment_id == attachment.id)).one()
    )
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
    """A technician's own files only, or 403."""
    attachment = _load_file(attachment_id)
    if attachment.user_id != me().id and not me().may(Role.PLANNER):
        abort(403)
    back = _page_of(attachment.model_dump())
    service.detach(db(), attachment, stamp())
    return redirect(back)
