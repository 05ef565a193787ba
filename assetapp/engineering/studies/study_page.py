"""The page of one study, new or saved: its form, and the result that the form works out to."""

from collections.abc import Mapping

from flask import abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.language.i18n import _
from assetapp.core.pages.web import asked_id, db, load_optional, send_pdf
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Field, Text, Values
from assetapp.core.values.times import utc_now
from assetapp.engineering.studies import service
from assetapp.engineering.studies.calculation import Json
from assetapp.engineering.studies.choosing import PumpChoice
from assetapp.engineering.studies.forms import InputForm, translated_example
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.printed_sheet import Heading, calculation_sheet
from assetapp.engineering.studies.registry import STUDIES
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.watch import linked_assets
from assetapp.plant.accounts.access import acting_user, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.organisation import letterhead_of
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import asset_names, site_names

_NUMBER_TYPES = (float, int, float | None, int | None)
_MAX_CARRIED_VALUE = 1e15


def new_study_url(
    name: str,
    inputs_si: Mapping[str, float],
    *,
    site_id: int | None = None,
    asset_id: int | None = None,
) -> str:
    """The address that opens a study with some inputs filled in, each in its stored unit."""
    model = STUDIES[name].input_model
    query: Json = {}
    for input_name, value_si in inputs_si.items():
        query[input_name] = f"{model.measure(input_name).to_stored(value_si):.6g}"
    return url_for("studies.new", name=name, **query, site=site_id, asset=asset_id)


def may_change(saved: SavedStudy | None) -> bool:
    """Whether the user may save this study. None means a new one."""
    if saved and linked_assets(db(), saved):
        # The study sets the limits of its assets' alerts, and those are a planner's to change.
        return acting_user().may(Role.PLANNER)
    return acting_user().may(Role.TECHNICIAN)


def pump_choice(saved: SavedStudy | None) -> PumpChoice | None:
    """The choice of the study's pump, if it is saved and gives a duty."""
    if saved and saved.design.duty:
        return PumpChoice(db(), saved, utc_now())
    return None


class StudyPage:
    """The page for the current request. 404 if no study has this name.

    A new study opens with its worked example, unless the address asks for an empty form.
    """

    def __init__(self, name: str, saved: SavedStudy | None = None) -> None:
        if name not in STUDIES:
            abort(404)
        self.name = name
        self.saved = saved
        self.study = STUDIES[name]
        self.tables = service.study_tables(db(), saved)
        self.is_example = saved is None and "empty" not in request.args
        self.carried = {} if saved else self._carried_inputs()
        self.first_inputs = self._first_inputs()
        self.input_form = InputForm(self.study.input_model, self.first_inputs, self.tables)
        self.record_fields, self.record_values = self._record_fields_and_values()
        self.form = self.input_form.form(
            saved, other_fields=self.record_fields, other_values=self.record_values
        )

    def calculate(self) -> ResponseReturnValue:
        """Show the form and its result, or print them if that button was pressed."""
        if self.form.submitted() and request.form.get("print"):
            with self.form.refusals():
                return self._print()
        return self._render()

    def save(self) -> ResponseReturnValue:
        """Save the study and go to it, or show the form with what is wrong."""
        if self.form.submitted():
            with self.form.saving():
                saved = self._save()
                return redirect(url_for("studies.study", study_id=saved.id))
        return self._render()

    def _print(self) -> ResponseReturnValue:
        today = display.day(utc_now().date())
        pdf = calculation_sheet(
            self.study,
            self.input_form.read(self.form),
            tables=self.tables,
            heading=Heading(self._typed_name(), today, self.form.values["notes"]),
            look=letterhead_of(db()),
        )
        return send_pdf(pdf, self.name)

    def _save(self) -> SavedStudy:
        self.form.check_unchanged()
        values = {field.name: self.form.values[field.name] for field in self.record_fields}
        values["name"] = self._typed_name()
        values["kind"] = self.name
        values["inputs"] = self.input_form.read(self.form)
        design_before = self.saved.asks_for if self.saved else None
        saved = service.save_study(db(), self.saved, values, stamp())
        flash(_("The study is saved."), "success")
        if saved.asks_for != design_before and linked_assets(db(), saved):
            warning = _(
                "Its pumps are now compared with the new figures. "
                "Their nameplates and curves are as they were."
            )
            flash(warning, "warning")
        return saved

    def _typed_name(self) -> str:
        return self.form.values["name"] or _(self.study.title)

    def _render(self) -> ResponseReturnValue:
        saved = self.saved
        posted = request.method == "POST"
        result = self._result(posted=posted)
        html = render_template(
            "engineering/studies/study.html",
            study_page=self,
            form=self.form,
            posted=posted,
            result=result,
            next_studies=self._next_studies(result, posted=posted) if result else {},
            may_save=may_change(saved),
            choice=pump_choice(saved),
            assets=linked_assets(db(), saved) if saved else [],
            outdated=service.outdated_tables(db(), saved) if saved else [],
        )
        return html, 422 if posted and self.form.failed else 200

    def _result(self, *, posted: bool) -> StudyResult | None:
        """The result, or None if the form is empty or faulty. A refusal goes on the form."""
        has_inputs = posted or self.saved or self.is_example
        if has_inputs and not self.form.failed:
            with self.form.refusals():
                inputs = self.input_form.read(self.form) if posted else self.first_inputs
                return self.study.run(inputs, self.tables)
        return None

    def _next_studies(self, result: StudyResult, *, posted: bool) -> dict[str, str]:
        """The address of each study that may follow this one, by its title."""
        record_values = self.form.values if posted else self.record_values
        urls = {}
        for name, terms in result.extras.next_studies.items():
            urls[STUDIES[name].title] = new_study_url(
                name,
                {input_name: term.si for input_name, term in terms.items()},
                site_id=record_values.get("site_id"),
                asset_id=record_values.get("asset_id"),
            )
        return urls

    def _first_inputs(self) -> Json:
        """The inputs that the form opens with."""
        if self.saved:
            return self.saved.inputs
        if self.is_example:
            return translated_example(self.study.input_model, self.study.example) | self.carried
        return self.carried

    def _carried_inputs(self) -> Json:
        """The numbers in the address, which an earlier study gave. Bad ones are ignored."""
        carried: Json = {}
        for name, info in self.study.input_model.model_fields.items():
            if info.annotation not in _NUMBER_TYPES:
                continue
            value = request.args.get(name, type=float)
            if value is not None and abs(value) < _MAX_CARRIED_VALUE:
                carried[name] = int(value) if value.is_integer() else value
        return carried

    def _record_fields_and_values(self) -> tuple[list[Field], Values]:
        """The fields for the saved study's name, site, asset and notes, and their first values."""
        saved = self.saved
        sites = site_names(db())
        asset = saved.asset if saved else load_optional(Asset, asked_id("asset"))
        asset_id = asset.id if asset else None
        fields = [
            Text("name", _("Name")),
            Choice("site_id", _("Site"), sites),
            Choice(
                "asset_id",
                _("Asset"),
                asset_names(db(), asset_id),
                hint=_("The one that the study is about, if any. Its site is then used."),
            ),
            Text("notes", _("Notes"), longest=5000, lines=2),
        ]
        if saved:
            return fields, {field.name: getattr(saved, field.name) for field in fields}
        site_id: int | None
        if asset:
            site_id = asset.site_id
        elif len(sites) == 1:
            [site_id] = sites
        else:
            site_id = asked_id("site")
        return fields, {"site_id": site_id, "asset_id": asset_id}
