"""Importing on the page: upload, say what the columns are, check, save, and perhaps undo."""

import io
from dataclasses import replace

from flask import (
    Blueprint,
    abort,
    current_app,
    flash,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, flashing_refusals
from assetapp.core.pages.listing import Columns, Filter, Listing
from assetapp.core.pages.web import asked_id, db, load, load_optional, settings
from assetapp.core.values.fields import Choice, Field, Upload
from assetapp.gateways.imports import history, mappings, uploads
from assetapp.gateways.imports.kinds import KINDS
from assetapp.gateways.imports.models import FileImport, ImportRun, SavedMapping
from assetapp.gateways.imports.review import Review, fitting_mapping
from assetapp.gateways.imports.source import Options
from assetapp.plant.accounts.access import me, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.models import Batch, Point

blueprint = Blueprint("imports", __name__)
_ENDINGS = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"
_MOST_LINKED_ASSETS = 12


def _my_kinds() -> dict[str, str]:
    """Technicians bring readings; the rest is the planner's."""
    return {
        name: k.label for name, k in KINDS.items() if name == "readings" or me().may(Role.PLANNER)
    }


def _sees_all() -> bool:
    return me().may(Role.PLANNER) and me().may_see(None)


def _mine(import_id: int) -> FileImport:
    """404, or 403 for another's unless the user is a planner."""
    record = load(FileImport, import_id)
    own = record.user_id == me().id and record.kind in _my_kinds()
    return record if own or _sees_all() else abort(403)


@blueprint.route("/import", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def upload() -> ResponseReturnValue:
    fields: list[Field] = [
        Choice("kind", _("What it holds"), _my_kinds(), required=True),
        Upload("file", _("File"), accept=_ENDINGS, required=True),
    ]
    form = Form(fields, initial=request.args)
    if form.submitted():
        name, content = form.values["file"]
        record = history.begin(db(), form.values["kind"], name, stamp())
        uploads.keep(db(), record, content)
        with form.refusals():
            try:
                _propose_options(record, content)
            except RefusedError:
                with writing(db()):
                    uploads.keep(db(), record, None)
                    db().delete(record)
                raise
            return redirect(url_for(".one_import", import_id=record.id))
    return form.page(
        "gateways/imports/upload.html", kinds=_my_kinds(), most_mb=settings().max_upload_mb
    )


def _propose_options(record: FileImport, content: bytes) -> None:
    saved = fitting_mapping(db(), record.kind, content)
    options = mappings.loaded(saved.options) if saved else Options()
    if saved:
        flash(_("The saved mapping “%(name)s” fits this file.", name=saved.name), "info")
    if asset := load_optional(Asset, asked_id("asset")):
        options = replace(options, asset=asset.tag)
    with writing(db()):
        record.options = mappings.dumped(options)


@blueprint.route("/imports/<int:import_id>", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def one_import(import_id: int) -> ResponseReturnValue:
    """Its progress, its form or its result, as it stands."""
    record = _mine(import_id)
    if run := db().get(ImportRun, record.id):
        return render_template("gateways/imports/progress.html", record=record, share=run.share)
    outcome, bad = history.outcome_of(record), uploads.is_kept(db(), record, bad_rows=True)
    shown = {"record": record, "outcome": outcome, "bad_rows": bad}
    if record.saved or (content := uploads.kept(db(), record)) is None:
        undo = history.can_undo(record)
        return render_template(
            "gateways/imports/done.html", **shown, undo=undo, assets=_assets_of(record)
        )

    options = mappings.loaded(record.options)
    options = replace(options, sheet=request.args.get("sheet", options.sheet))
    try:
        review = Review(db(), record.kind, content, options, may_save=me().may(Role.PLANNER))
    except RefusedError as error:
        flash(str(error), "danger")
        return redirect(url_for(".upload", kind=record.kind))
    form = review.form
    if form.submitted():
        with form.refusals():
            if save_as := form.values.get("save_as", ""):
                mappings.check_name(db(), record.kind, save_as)
            uploads.ask(db(), record, review.options(), save_as, stamp())
            if not current_app.extensions.get("has workers"):
                wake = current_app.extensions.get("wake jobs", lambda: None)
                uploads.run_beside(current_app.extensions["engine"], import_id, wake)
            return redirect(url_for(".one_import", import_id=record.id, save_as=save_as or None))
    remedies = [*(outcome.remedies if outcome else ()), record.remedy]
    for name in set(remedies) & set(form.fields) - {"asset" * bool(outcome)}:
        form[name].errors = [_("Choose here to settle what is listed above.")]
    return render_template(
        "gateways/imports/review.html",
        **shown,
        form=form,
        review=review,
        kind=KINDS[record.kind],
        options=options,
    ), 422 if request.method == "POST" else 200


def _assets_of(record: FileImport) -> list[Asset]:
    """Some of those whose readings it added."""
    if not (history.can_undo(record) and (batch := db().get(Batch, record.outcome["batch_id"]))):
        return []
    query = select(Asset).where(
        col(Asset.id).in_(select(Point.asset_id).where(col(Point.id).in_(batch.point_ids)))
    )
    return list(db().exec(query.order_by(Asset.tag).limit(_MOST_LINKED_ASSETS)))


@blueprint.get("/imports/<int:import_id>/bad-rows.csv")
@requires(Role.TECHNICIAN)
def bad_rows(import_id: int) -> ResponseReturnValue:
    content = uploads.kept(db(), _mine(import_id), bad_rows=True) or abort(404)
    return send_file(
        io.BytesIO(content), "text/csv", as_attachment=True, download_name="bad-rows.csv"
    )


@blueprint.post("/imports/<int:import_id>/undo")
@requires(Role.TECHNICIAN)
def undo(import_id: int) -> ResponseReturnValue:
    with flashing_refusals():
        history.undo(db(), _mine(import_id), stamp())
    return redirect(url_for(".one_import", import_id=import_id))


@blueprint.get("/imports")
@requires(Role.TECHNICIAN)
def past_imports() -> ResponseReturnValue:
    query, names = select(FileImport), user_names(db())
    labels = {name: kind.label for name, kind in KINDS.items()}
    export = Columns[FileImport](
        "imports",
        {
            _("When"): lambda one: one.at,
            _("File"): lambda one: one.name,
            _("Kind"): lambda one: one.kind,
            _("By"): lambda one: names.get(one.user_id or 0),
            _("Result"): lambda one: history.summary(one)[0],
        },
    )
    listing = Listing(
        query if _sees_all() else query.where(FileImport.user_id == me().id),
        export=export,
        search=[col(FileImport.name)],
        filters=[Filter.on("kind", _("Kind"), FileImport.kind, labels)],
        sorts={"when": FileImport.at},
        default_sort="-when",
    )
    return render_template(
        "gateways/imports/list.html",
        listing=listing,
        names=names,
        labels=labels,
        summary=history.summary,
        saved=mappings.all_mappings(db()),
        inbox=settings().watched_folder,
    )


@blueprint.post("/mappings/<int:mapping_id>/remove")
@requires(Role.PLANNER)
def remove_mapping(mapping_id: int) -> ResponseReturnValue:
    audit.remove(db(), load(SavedMapping, mapping_id), stamp())
    return redirect(url_for(".past_imports"))
