"""Web forms built from field descriptions."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from zlib import crc32

import wtforms
from flask import flash, redirect, render_template, request
from flask.typing import ResponseReturnValue
from flask_wtf import FlaskForm
from sqlmodel import SQLModel
from wtforms import SelectChoice, widgets

from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.language.locale import current_locale
from assetapp.core.pages.web import db
from assetapp.core.values.fields import (
    Choice,
    Day,
    Field,
    Moment,
    Number,
    Secret,
    Text,
    Upload,
    Values,
)
from assetapp.core.values.parsing import as_typed
from assetapp.core.values.units import Dimension


class Form:
    """A form over fields, filled from `initial` and a record, or the defaults of its class.

    Its inputs hold text, so what was typed survives an error. `values` holds what they mean.
    A `suggested` value is filled in without being taken for what is stored. `added` names the
    inputs that it may have gained since it was opened, such as a grid's new rows.
    """

    def __init__(
        self,
        fields: Sequence[Field],
        record: object = None,
        initial: Mapping[str, Any] | None = None,
        *,
        suggested: Mapping[str, Any] | None = None,
        added: Collection[str] = (),
        id_prefix: str = "",
        csrf: bool = True,
    ) -> None:
        self._id_prefix, self._added = id_prefix, added
        self.fields = {field.name: field for field in fields}
        self.values: Values = {}
        self.problems: list[str] = []
        self._record, self._initial = record, initial or {}
        if isinstance(record, type) and issubclass(record, SQLModel):
            optional = {name: f for name, f in record.model_fields.items() if not f.is_required()}
            defaults = {
                name: field.default for name, field in optional.items() if not field.default_factory
            }
            self._record, self._initial = None, {**defaults, **self._initial}
        inputs = {f"f_{name}": self._input(field) for name, field in self.fields.items()}
        # Whoever changes units in another tab must not have this form's figures read in the new.
        hidden = {
            "seen": wtforms.HiddenField(),
            "reader": wtforms.HiddenField(default=str(current_locale())),
        }
        form_class = type("Form", (FlaskForm,), inputs | hidden)
        texts = {f"f_{name}": text for name, text in self._stored().items()}
        texts |= {
            f"f_{name}": self._written(name, value) for name, value in (suggested or {}).items()
        }
        self.inputs = form_class(data={**texts, "seen": self._fingerprint()}, meta={"csrf": csrf})

    def __getitem__(self, name: str) -> wtforms.Field:
        found: wtforms.Field = self.inputs[f"f_{name}"]
        return found

    @property
    def failed(self) -> bool:
        return bool(self.problems or self.inputs.errors)

    @property
    def has_upload(self) -> bool:
        return any(isinstance(field, Upload) for field in self.fields.values())

    @property
    def errors(self) -> list[str]:
        """Everything that is wrong, each after its field's label."""
        named = ((field.label, self[name].errors) for name, field in self.fields.items())
        return [*self.problems, *(f"{label}: {one}" for label, errors in named for one in errors)]

    def submitted(self) -> bool:
        """Whether the form was sent and every field is valid by itself."""
        return bool(self.inputs.validate_on_submit())

    @contextmanager
    def refusals(self) -> Iterator[None]:
        """Show a refusal on the form, beside its field if it names one."""
        try:
            yield
        except RefusedError as error:
            if error.field in self.fields:
                self[error.field].errors = [str(error)]
            else:
                self.problems.append(str(error))

    @contextmanager
    def saving(self) -> Iterator[None]:
        """As `refusals`, around a transaction. Call `check_unchanged` first to guard an edit."""
        with self.refusals(), writing(db()):
            yield

    def check_unchanged(self) -> None:
        """Refuse, once, to overwrite what someone else saved after this form was opened."""
        seen = self.inputs.seen
        if self._record is None or not seen.data:
            return
        as_opened, seen.data = set(seen.data.split()), self._fingerprint()
        differences = [
            f"{self.fields[name].label}: {self._shown(name)}"
            for name, text in self._stored().items()
            if _mark(name, text) not in as_opened
            and name in request.form
            and name not in self._added
            and text != self._written(name, self.values[name])
        ]
        if differences:
            raise RefusedError(
                _(
                    "Someone else changed this while you were editing. It now has: %(now)s. "
                    "Save again to replace that with what you typed.",
                    now="; ".join(differences),
                )
            )

    def page(self, template: str = "form.html", **context: Any) -> ResponseReturnValue:
        return render_template(template, form=self, **context), 422 if self.failed else 200

    def _value(self, name: str) -> Any:
        return self._initial.get(name, getattr(self._record, name, None))

    def _written(self, name: str, value: Any) -> str:
        return "" if value is None else self.fields[name].fill(value)

    def _read(self, field: Field, text: str) -> Any:
        stored = self._value(field.name)
        if isinstance(field, Number) and text == self._written(field.name, stored):
            return stored  # It may have been rounded to fill the input.
        return field.parse(text, as_typed())

    def _shown(self, name: str) -> str:
        value = self._value(name)
        return _("empty") if value in (None, "") else self.fields[name].show(value)

    def _stored(self) -> dict[str, str]:
        return {name: self._written(name, self._value(name)) for name in self.fields}

    def _fingerprint(self) -> str:
        return " ".join(_mark(*pair) for pair in self._stored().items()) if self._record else ""

    def _input(self, field: Field) -> Any:
        def validate(form: wtforms.Form, bound: wtforms.Field) -> None:
            if isinstance(field, Upload):
                file = request.files.get(field.name)
                sent = (file.filename, file.read()) if file and file.filename else None
                if sent is None and field.required:
                    raise wtforms.ValidationError(_("Choose a file."))
                self.values[field.name] = sent
                return
            text = bound.data or ""
            text = text if isinstance(field, Secret) else text.strip()
            try:
                value = self._read(field, text) if text else None
            except RefusedError as error:
                raise wtforms.ValidationError(str(error)) from None
            if value in (None, "") and field.required:
                raise wtforms.ValidationError(_("This is required."))
            self.values[field.name] = (value or "") if isinstance(field, Text) else value

        return _widget(
            field, name=field.name, id=self._id_prefix + field.name, validators=[validate]
        )


def _mark(name: str, text: str) -> str:
    return f"{crc32(f'{name}={text}'.encode()):x}"


def _widget(field: Field, **options: Any) -> Any:
    label, extra = field.label, {"required": field.required}
    match field:
        case Choice():
            choices = [SelectChoice(field.write(v), str(text)) for v, text in field.options.items()]
            if field.prompt or not field.required:
                choices.insert(0, SelectChoice("", "–"))
            return wtforms.SelectField(
                label, choices=choices, validate_choice=False, render_kw=extra, **options
            )
        case Text() if field.lines > 1:
            return wtforms.TextAreaField(label, render_kw={**extra, "rows": field.lines}, **options)
        case Upload():
            return wtforms.FileField(label, render_kw={**extra, "accept": field.accept}, **options)
        case Secret():
            render_kw = {**extra, "autocomplete": field.autocomplete}
            return wtforms.PasswordField(label, render_kw=render_kw, **options)
        case Number():
            signed = field.low < 0 and field.dimension != Dimension.TEMPERATURE
            keypad = {"inputmode": "decimal", "autocomplete": "off", "data-signed": signed}
            return wtforms.StringField(label, render_kw={**extra, **keypad}, **options)
        case Day() | Moment():
            widget = widgets.DateInput() if isinstance(field, Day) else widgets.DateTimeLocalInput()
            return wtforms.StringField(label, widget=widget, render_kw=extra, **options)
    return wtforms.StringField(label, render_kw=extra, **options)


@contextmanager
def flashing_refusals() -> Iterator[None]:
    """For a button with no form of its own: show a refusal on the next page."""
    try:
        yield
    except RefusedError as error:
        flash(str(error), "danger")


def edit_page(
    form: Form,
    save: Callable[[Values], object],
    back: str,
    template: str = "form.html",
    **context: Any,
) -> ResponseReturnValue:
    """The usual life of a form: show it, save it in one transaction, and go back."""
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            save(form.values)
            return redirect(back)
    return form.page(template, back=back, **context)
