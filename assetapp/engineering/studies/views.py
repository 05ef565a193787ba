"""Working a study out, and keeping it."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import selectinload
from sqlmodel import col, select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import flashing_refusals
from assetapp.core.pages.listing import Columns, Filter, Listing
from assetapp.core.pages.web import asked_id, db, load, load_optional, send_pdf
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Field, Text, Values
from assetapp.core.values.times import utc_now
from assetapp.engineering.studies import service
from assetapp.engineering.studies.choosing import Choosing
from assetapp.engineering.studies.comparison import Delivery
from assetapp.engineering.studies.declare import measure
from assetapp.engineering.studies.editions import plant_tables
from assetapp.engineering.studies.inputs import Inputs, Json, in_readers_words
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.registry import GROUPS, STUDIES
from assetapp.engineering.studies.sheet import Heading, calculation_sheet, verdict
from assetapp.engineering.studies.study import Study
from assetapp.engineering.studies.watch import assets_of
from assetapp.plant.accounts.access import me, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.organisation import look_of
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import asset_names, site_names

blueprint = Blueprint("studies", __name__, url_prefix="/studies")


def start_url(name: str, values_si: Mapping[str, float], **about: int | None) -> str:
    """The address that opens a study with some inputs given. They travel in their own units."""
    model = STUDIES[name].takes
    given: Json = {key: f"{measure(model, key).held(si):.6g}" for key, si in values_si.items()}
    given |= about
    return url_for("studies.new", name=name, **given)


@blueprint.get("")
@requires(Role.VIEWER)
def studies() -> ResponseReturnValue:
    related: list[Any] = [SavedStudy.site, SavedStudy.asset]
    listing = Listing(
        select(SavedStudy).options(*map(selectinload, related)),
        export=Columns(
            "studies",
            {
                _("Name"): lambda one: one.name,
                _("Study"): lambda one: _(STUDIES[one.kind].title),
                _("Site"): lambda one: one.site.name,
                _("Asset"): lambda one: one.asset.tag if one.asset else None,
                _("Date"): lambda one: one.site.today(one.saved_at),
            },
        ),
        search=[col(SavedStudy.name), col(SavedStudy.notes)],
        filters=[Filter.on("site", _("Site"), SavedStudy.site_id, site_names(db()))],
        sorts={"name": SavedStudy.name, "date": SavedStudy.saved_at},
        default_sort="-date",
    )
    return render_template(
        "engineering/studies/list.html", listing=listing, groups=GROUPS, kinds=STUDIES
    )


@blueprint.get("/replacement")
@requires(Role.VIEWER)
def replacement() -> ResponseReturnValue:
    """A study of the duty that a pump is measured at, or else rated for."""
    pump = load(Asset, asked_id("asset") or 0)
    delivery = Delivery.of(db(), pump, utc_now())
    duties = (
        (delivery.median("flow_m3_s"), delivery.median("head_m")),
        (pump.rated_flow_m3_s or 0, pump.rated_head_m or 0),
    )
    known = ({"flow_m3_h": flow, "head_m": head} for flow, head in duties if flow > 0 and head > 0)
    return redirect(start_url("pump-duty", next(known, {}), asset=pump.id))


@blueprint.route("/new/<name>", methods=["GET", "POST"])
@requires(Role.VIEWER)
def new(name: str) -> ResponseReturnValue:
    return _Desk(name, None).answer()


@blueprint.post("/new/<name>/save")
@requires(Role.TECHNICIAN)
def save_new(name: str) -> ResponseReturnValue:
    return _Desk(name, None).save()


@blueprint.route("/<int:study_id>", methods=["GET", "POST"])
@requires(Role.VIEWER)
def study(study_id: int) -> ResponseReturnValue:
    saved = load(SavedStudy, study_id)
    return _Desk(saved.kind, saved).answer()


@blueprint.post("/<int:study_id>/save")
@requires(Role.TECHNICIAN)
def save(study_id: int) -> ResponseReturnValue:
    saved = changeable(study_id)
    return _Desk(saved.kind, saved).save()


@blueprint.get("/<int:study_id>/sheet.pdf")
@requires(Role.VIEWER)
def sheet(study_id: int) -> ResponseReturnValue:
    saved = load(SavedStudy, study_id)
    where = [saved.site.name, *([saved.asset.tag] if saved.asset else [])]
    about = " · ".join([*where, display.day(saved.site.today(saved.saved_at))])
    printed = calculation_sheet(
        STUDIES[saved.kind],
        saved.inputs,
        service.tables_of(db(), saved),
        Heading(saved.name, about, saved.notes),
        look_of(db()),
        choosing_of(saved),
    )
    return send_pdf(printed, f"{saved.kind}-{saved.id}")


@blueprint.post("/<int:study_id>/copy")
@requires(Role.TECHNICIAN)
def copy(study_id: int) -> ResponseReturnValue:
    made = service.copy_study(db(), load(SavedStudy, study_id), stamp())
    return redirect(url_for(".study", study_id=made.id))


@blueprint.post("/<int:study_id>/tables")
@requires(Role.TECHNICIAN)
def update_tables(study_id: int) -> ResponseReturnValue:
    saved = changeable(study_id)
    with flashing_refusals():
        service.save_study(db(), saved, {}, stamp(), plant_tables(db()))
    return redirect(url_for(".study", study_id=study_id))


@blueprint.post("/<int:study_id>/remove")
@requires(Role.PLANNER)
def remove(study_id: int) -> ResponseReturnValue:
    service.remove_study(db(), load(SavedStudy, study_id), stamp())
    return redirect(url_for(".studies"))


def may_change(saved: SavedStudy | None) -> bool:
    """Once it has assets, a study sets their alerts' limits, which are a planner's to change."""
    return me().may(Role.PLANNER if saved and assets_of(db(), saved) else Role.TECHNICIAN)


def changeable(study_id: int) -> SavedStudy:
    saved = load(SavedStudy, study_id)
    return saved if may_change(saved) else abort(403)


def choosing_of(saved: SavedStudy | None) -> Choosing | None:
    return Choosing(db(), saved, utc_now()) if saved and saved.design.duty else None


class _Desk:
    """The page of a study, new or saved: its form, and what that works out to."""

    def __init__(self, name: str, saved: SavedStudy | None) -> None:
        self.name, self.saved = name, saved
        self.study: Study = STUDIES.get(name) or abort(404)
        self.tables = service.tables_of(db(), saved)
        self.carried = {} if saved else self._carried()
        self.is_example = not (saved or "empty" in request.args)
        example = in_readers_words(self.study.takes, self.study.example) if self.is_example else {}
        self.given = saved.inputs if saved else example | self.carried
        self.inputs = Inputs(self.study.takes, self.given, self.tables)
        self.filing, self.filed = self._filing()
        self.form = self.inputs.form(saved, self.filing, self.filed)

    def answer(self) -> ResponseReturnValue:
        if self.form.submitted() and request.form.get("print"):
            with self.form.refusals():
                values = self.form.values
                name, today = values["name"] or _(self.study.title), display.day(utc_now().date())
                heading, given = Heading(name, today, values["notes"]), self.inputs.read(self.form)
                printed = calculation_sheet(self.study, given, self.tables, heading, look_of(db()))
                return send_pdf(printed, self.name)
        return self._page()

    def save(self) -> ResponseReturnValue:
        if self.form.submitted():
            with self.form.saving():
                self.form.check_unchanged()
                values = {one.name: self.form.values[one.name] for one in self.filing}
                values["name"] = values["name"] or _(self.study.title)
                values |= {"kind": self.name, "inputs": self.inputs.read(self.form)}
                asked_for = self.saved and self.saved.asks_for
                saved = service.save_study(db(), self.saved, values, stamp())
                flash(_("The study is saved."), "success")
                if saved.asks_for != asked_for and assets_of(db(), saved):
                    said = _(
                        "Its pumps are now compared with the new figures. "
                        "Their nameplates and curves are as they were."
                    )
                    flash(said, "warning")
                return redirect(url_for(".study", study_id=saved.id))
        return self._page()

    def _page(self) -> ResponseReturnValue:
        form, saved, result = self.form, self.saved, None
        sent = request.method == "POST"
        if not form.failed and (sent or saved or self.is_example):
            with form.refusals():
                result = self.study.run(self.inputs.read(form) if sent else self.given, self.tables)
        filed = form.values if sent else self.filed
        about = {"site": filed.get("site_id"), "asset": filed.get("asset_id")}
        onward = {
            STUDIES[name].title: start_url(
                name, {key: term.si for key, term in terms.items()}, **about
            )
            for name, terms in (result.extras.onward if result else {}).items()
        }
        context = {
            "desk": self,
            "sent": sent,
            "result": result,
            "verdict": result and verdict(result),
            "onward": onward,
            "may_save": may_change(saved),
            "choosing": choosing_of(saved),
            "assets": saved and assets_of(db(), saved),
            "outdated": saved and service.outdated_tables(db(), saved),
        }
        return render_template(
            "engineering/studies/study.html", form=form, **context
        ), 422 if sent and form.failed else 200

    def _carried(self) -> Json:
        """Numbers in the address, which the study before this one gave."""
        found: Json = {}
        for name, field in self.study.takes.model_fields.items():
            if name in request.args and field.annotation in (float, int, float | None, int | None):
                with suppress(ValueError):
                    value = float(request.args[name])
                    if abs(value) < 1e15:
                        found[name] = int(value) if value.is_integer() else value
        return found

    def _filing(self) -> tuple[list[Field], Values]:
        """The fields that say whose study it is, and their first values."""
        saved, sites = self.saved, site_names(db())
        asset = saved.asset if saved else load_optional(Asset, asked_id("asset"))
        fields = [
            Text("name", _("Name")),
            Choice("site_id", _("Site"), sites),
            Choice(
                "asset_id",
                _("Asset"),
                asset_names(db(), asset.id if asset else None),
                hint=_("The one that the study is about, if any. Its site is then used."),
            ),
            Text("notes", _("Notes"), longest=5000, lines=2),
        ]
        if saved:
            return fields, {one.name: getattr(saved, one.name) for one in fields}
        site_id = next(iter(sites)) if len(sites) == 1 else asked_id("site")
        return fields, {
            "site_id": asset.site_id if asset else site_id,
            "asset_id": asset and asset.id,
        }
