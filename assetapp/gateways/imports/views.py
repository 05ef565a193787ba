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
from assetapp.plant.accounts.access import acting_user, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.models import Batch, Point

blueprint = Blueprint("imports", __name__)
_ACCEPTED_ENDINGS = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"
_MAX_LINKED_ASSETS = 12


def _kind_labels() -> dict[str, str]:
    return {name: kind.label for name, kind in KINDS.items()}


def _allowed_kinds() -> dict[str, str]:
    """The label of each kind that the user may import. Technicians bring only readings."""
    if acting_user().may(Role.PLANNER):
        return _kind_labels()
    return {"readings": KINDS["readings"].label}


def _may_see_all_imports() -> bool:
    """Whether the user is a planner for every site."""
    return acting_user().may(Role.PLANNER) and acting_user().may_see(None)


def _load_import(import_id: int) -> FileImport:
    """Aborts with 404 if there is no such import, and with 403 if the user may not see it."""
    record = load(FileImport, import_id)
    is_own = record.user_id == acting_user().id and record.kind in _allowed_kinds()
    if not (is_own or _may_see_all_imports()):
        abort(403)
    return record


@blueprint.route("/import", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def upload() -> ResponseReturnValue:
    fields: list[Field] = [
        Choice("kind", _("What it holds"), _allowed_kinds(), required=True),
        Upload("file", _("File"), accept=_ACCEPTED_ENDINGS, required=True),
    ]
    form = Form(fields, initial=request.args)
    if form.submitted():
        name, content = form.values["file"]
        record = history.begin(db(), form.values["kind"], name, stamp())
        uploads.keep_file(db(), record, content)
        with form.refusals():
            try:
                _propose_options(record, content)
            except RefusedError:  # A file that cannot be read leaves nothing behind.
                with writing(db()):
                    uploads.drop_file(db(), record)
                    db().delete(record)
                raise
            return redirect(url_for(".one_import", import_id=record.id))
    return form.page(
        "gateways/imports/upload.html", kinds=_allowed_kinds(), max_mb=settings().max_upload_mb
    )


def _propose_options(record: FileImport, content: bytes) -> None:
    """Store the options that the review starts from: a fitting mapping, and the link's asset."""
    options = Options()
    if saved := fitting_mapping(db(), record.kind, content):
        options = mappings.options_from_json(saved.options)
        flash(_("The saved mapping “%(name)s” fits this file.", name=saved.name), "info")
    if asset := load_optional(Asset, asked_id("asset")):
        options = replace(options, asset=asset.tag)
    with writing(db()):
        record.options = mappings.options_to_json(options)


@blueprint.route("/imports/<int:import_id>", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def one_import(import_id: int) -> ResponseReturnValue:
    """An import's progress, its form or its result, whichever it has reached."""
    record = _load_import(import_id)
    if run := db().get(ImportRun, record.id):
        return render_template("gateways/imports/progress.html", record=record, share=run.share)
    content = None if record.saved else uploads.kept_file(db(), record)
    if content is not None:
        return _review_page(record, content)
    return render_template(
        "gateways/imports/done.html",
        record=record,
        outcome=history.outcome_of(record),
        has_bad_rows_file=uploads.has_bad_rows_file(db(), record),
        can_undo=history.can_undo(record),
        assets=_assets_with_new_readings(record),
    )


def _review_page(record: FileImport, content: bytes) -> ResponseReturnValue:
    outcome = history.outcome_of(record)
    options = mappings.options_from_json(record.options)
    options = replace(options, sheet=request.args.get("sheet", options.sheet))
    try:
        review = Review(
            db(), record.kind, content, options, may_save_mapping=acting_user().may(Role.PLANNER)
        )
    except RefusedError as error:
        flash(str(error), "danger")
        return redirect(url_for(".upload", kind=record.kind))

    form = review.form
    if form.submitted():
        with form.refusals():
            save_as = form.values.get("save_as", "")
            _start_import(record, review.options(), save_as)
            return redirect(url_for(".one_import", import_id=record.id, save_as=save_as or None))

    remedies = {record.remedy}
    if outcome:
        remedies.update(outcome.remedies)
        remedies.discard("asset")  # Choosing one asset does not mend a row that names another.
    for name in remedies.intersection(form.fields):
        form[name].errors = [_("Choose here to settle what is listed above.")]
    page = render_template(
        "gateways/imports/review.html",
        record=record,
        outcome=outcome,
        has_bad_rows_file=uploads.has_bad_rows_file(db(), record),
        form=form,
        review=review,
        kind=KINDS[record.kind],
        options=options,
    )
    status = 422 if request.method == "POST" else 200
    return page, status


def _start_import(record: FileImport, options: Options, save_as: str) -> None:
    """Queue the import, and run it here unless worker processes will."""
    if save_as:
        mappings.check_name(db(), record.kind, save_as)
    import_id = record.id
    uploads.queue_import(db(), record, options, save_as, stamp())
    extensions = current_app.extensions
    if not extensions.get("has workers"):
        wake_jobs = extensions.get("wake jobs", lambda: None)
        uploads.run_in_thread(extensions["engine"], import_id, when_done=wake_jobs)


def _assets_with_new_readings(record: FileImport) -> list[Asset]:
    """The first few of the assets that an import added readings to."""
    if not history.can_undo(record):
        return []
    batch = db().get(Batch, record.outcome["batch_id"])
    if batch is None:
        return []
    asset_ids = select(Point.asset_id).where(col(Point.id).in_(batch.point_ids))
    query = select(Asset).where(col(Asset.id).in_(asset_ids))
    return list(db().exec(query.order_by(Asset.tag).limit(_MAX_LINKED_ASSETS)))


@blueprint.get("/imports/<int:import_id>/bad-rows.csv")
@requires(Role.TECHNICIAN)
def bad_rows(import_id: int) -> ResponseReturnValue:
    content = uploads.kept_file(db(), _load_import(import_id), bad_rows=True)
    if not content:
        abort(404)
    return send_file(
        io.BytesIO(content), "text/csv", as_attachment=True, download_name="bad-rows.csv"
    )


@blueprint.post("/imports/<int:import_id>/undo")
@requires(Role.TECHNICIAN)
def undo(import_id: int) -> ResponseReturnValue:
    with flashing_refusals():
        history.undo(db(), _load_import(import_id), stamp())
    return redirect(url_for(".one_import", import_id=import_id))


@blueprint.get("/imports")
@requires(Role.TECHNICIAN)
def past_imports() -> ResponseReturnValue:
    query = select(FileImport)
    if not _may_see_all_imports():
        query = query.where(FileImport.user_id == acting_user().id)
    names = user_names(db())
    labels = _kind_labels()
    export = Columns[FileImport](
        "imports",
        {
            _("When"): lambda record: record.at,
            _("File"): lambda record: record.name,
            _("Kind"): lambda record: record.kind,
            _("By"): lambda record: names.get(record.user_id or 0),
            _("Result"): lambda record: history.summary(record)[0],
        },
    )
    listing = Listing(
        query,
        export=export,
        search=[col(FileImport.name)],
        filters=[Filter.on("kind", _("Kind"), FileImport.kind, labels)],
        sorts={"when": FileImport.at},
        default_sort="-when",
    )
    return render_template(
        "gateways/imports/list.html",
        listing=listing,
        user_names=names,
        kind_labels=labels,
        summary=history.summary,
        saved_mappings=mappings.all_mappings(db()),
        inbox=settings().watched_folder,
    )


@blueprint.post("/mappings/<int:mapping_id>/remove")
@requires(Role.PLANNER)
def remove_mapping(mapping_id: int) -> ResponseReturnValue:
    audit.remove(db(), load(SavedMapping, mapping_id), stamp())
    return redirect(url_for(".past_imports"))
