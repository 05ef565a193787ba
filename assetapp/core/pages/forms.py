"""Web forms built from field descriptions."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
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
from assetapp.core.values.parsing import form_conventions
from assetapp.core.values.units import Dimension


class Form:
    """A form over fields. Its inputs hold text, so what was typed survives an error.

    The inputs are filled from `initial` and from `record`, which may also be a model's class, for
    its defaults. A `suggested` value is filled in without being taken for what is stored. `added`
    names the inputs that the form has gained since it was opened, such as a grid's new rows.

    After `submitted`, `values` holds what the texts mean. `problems` holds the errors that belong
    to no one field.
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
        self.fields = {field.name: field for field in fields}
        self.values: Values = {}
        self.problems: list[str] = []
        self._added = added
        self._record = record
        self._initial = initial or {}
        if isinstance(record, type) and issubclass(record, SQLModel):
            self._record = None
            self._initial = {**_defaults_of(record), **self._initial}

        texts = self._stored_texts()
        for name, value in (suggested or {}).items():
            texts[name] = self._text_for(name, value)
        data = {_attribute(name): text for name, text in texts.items()}
        data["seen"] = self._fingerprint()
        self.inputs = self._wtforms_class(id_prefix)(data=data, meta={"csrf": csrf})

    def __getitem__(self, name: str) -> wtforms.Field:
        """The input of the field with this name."""
        bound_input: wtforms.Field = self.inputs[_attribute(name)]
        return bound_input

    @property
    def failed(self) -> bool:
        return bool(self.problems or self.inputs.errors)

    @property
    def has_upload(self) -> bool:
        return any(isinstance(field, Upload) for field in self.fields.values())

    @property
    def errors(self) -> list[str]:
        """Everything that is wrong. An error of one field follows that field's label."""
        messages = list(self.problems)
        for name, field in self.fields.items():
            messages.extend(f"{field.label}: {error}" for error in self[name].errors)
        return messages

    def submitted(self) -> bool:
        """Whether the form was sent and every field is valid by itself."""
        return bool(self.inputs.validate_on_submit())

    @contextmanager
    def refusals(self) -> Iterator[None]:
        """Catch a refusal and show it on the form, beside its field if it names one."""
        try:
            yield
        except RefusedError as error:
            if error.field in self.fields:
                self[error.field].errors = [str(error)]
            else:
                self.problems.append(str(error))

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Do as `refusals`, around a transaction. Guard an edit with `check_unchanged`."""
        with self.refusals(), writing(db()):
            yield

    def check_unchanged(self) -> None:
        """Refuse, once, to overwrite what someone else saved after this form was opened."""
        if self._record is None or not self.inputs.seen.data:
            return
        checksums_when_opened = set(self.inputs.seen.data.split())
        self.inputs.seen.data = self._fingerprint()  # If it is sent again, the user means it.

        conflicts = []
        for name, stored_text in self._stored_texts().items():
            changed_meanwhile = _checksum(name, stored_text) not in checksums_when_opened
            was_on_form = name in request.form and name not in self._added
            if not changed_meanwhile or not was_on_form:
                continue
            if self._text_for(name, self.values[name]) != stored_text:
                conflicts.append(f"{self.fields[name].label}: {self._show_stored(name)}")
        if conflicts:
            raise RefusedError(
                _(
                    "Someone else changed this while you were editing. It now has: %(now)s. "
                    "Save again to replace that with what you typed.",
                    now="; ".join(conflicts),
                )
            )

    def page(self, template: str = "form.html", **context: Any) -> ResponseReturnValue:
        """The page with this form, with status 422 if the form has errors."""
        status = 422 if self.failed else 200
        return render_template(template, form=self, **context), status

    def _stored_value(self, name: str) -> Any:
        return self._initial.get(name, getattr(self._record, name, None))

    def _stored_texts(self) -> dict[str, str]:
        return {name: self._text_for(name, self._stored_value(name)) for name in self.fields}

    def _text_for(self, name: str, value: Any) -> str:
        """The text with which a value fills the input of this name."""
        return "" if value is None else self.fields[name].fill(value)

    def _show_stored(self, name: str) -> str:
        value = self._stored_value(name)
        return _("empty") if value in (None, "") else self.fields[name].show(value)

    def _fingerprint(self) -> str:
        """A checksum of each stored value. The form carries them in its hidden input `seen`."""
        if not self._record:
            return ""
        return " ".join(_checksum(name, text) for name, text in self._stored_texts().items())

    def _wtforms_class(self, id_prefix: str) -> type:
        inputs = {
            _attribute(name): _input_for(
                field, name=name, id=id_prefix + name, validators=[partial(self._validate, field)]
            )
            for name, field in self.fields.items()
        }
        inputs["seen"] = wtforms.HiddenField()
        # Whoever changes units in another tab must not have this form's figures read in the new
        # ones, so the form names the locale in which it was shown.
        inputs["reader"] = wtforms.HiddenField(default=str(current_locale()))
        return type("Form", (FlaskForm,), inputs)

    def _validate(self, field: Field, _form: wtforms.Form, bound_input: wtforms.Field) -> None:
        """Put the value of one input into `values`, or tell WTForms what is wrong with it."""
        try:
            if isinstance(field, Upload):
                self.values[field.name] = _uploaded_file(field)
            else:
                self.values[field.name] = self._typed_value(field, bound_input.data or "")
        except RefusedError as error:
            raise wtforms.ValidationError(str(error)) from None

    def _typed_value(self, field: Field, text: str) -> Any:
        """The value of a text. An empty one is "" for a `Text` field, and otherwise None."""
        if not isinstance(field, Secret):
            text = text.strip()
        value = self._parse(field, text) if text else None
        if field.required and value in (None, ""):
            raise RefusedError(_("This is required."))
        if value is None and isinstance(field, Text):
            return ""
        return value

    def _parse(self, field: Field, text: str) -> Any:
        stored = self._stored_value(field.name)
        if isinstance(field, Number | Moment) and text == self._text_for(field.name, stored):
            return stored  # It was left as it was, and may have been rounded to fill the input.
        return field.parse(text, form_conventions())


def _attribute(name: str) -> str:
    """The name of an input within WTForms, where `errors` or `data` would clash with its own."""
    return f"f_{name}"


def _defaults_of(model: type[SQLModel]) -> Values:
    return {
        name: field.default
        for name, field in model.model_fields.items()
        if not field.is_required() and not field.default_factory
    }


def _checksum(name: str, text: str) -> str:
    checksum = crc32(f"{name}={text}".encode())
    return f"{checksum:x}"


def _uploaded_file(field: Upload) -> tuple[str, bytes] | None:
    """The name and content of the file that was sent, if one was."""
    file = request.files.get(field.name)
    if file and file.filename:
        return file.filename, file.read()
    if field.required:
        raise RefusedError(_("Choose a file."))
    return None


def _input_for(field: Field, **options: Any) -> Any:
    """The WTForms input that suits the kind of field."""
    input_class: Any = wtforms.StringField
    html_attributes: dict[str, Any] = {"required": field.required}
    match field:
        case Choice():
            input_class = wtforms.SelectField
            options["choices"] = _choices(field)
            options["validate_choice"] = False  # `Choice.parse` does that.
        case Text() if field.lines > 1:
            input_class = wtforms.TextAreaField
            html_attributes["rows"] = field.lines
        case Upload():
            input_class = wtforms.FileField
            html_attributes["accept"] = field.accept
        case Secret():
            input_class = wtforms.PasswordField
            html_attributes["autocomplete"] = field.autocomplete
        case Number():
            html_attributes["inputmode"] = "decimal"
            html_attributes["autocomplete"] = "off"
            # A phone's decimal keypad may have no minus, so the page adds a button for it.
            is_often_negative = field.low < 0 and field.dimension != Dimension.TEMPERATURE
            html_attributes["data-signed"] = is_often_negative
        case Day():
            options["widget"] = widgets.DateInput()
        case Moment():
            options["widget"] = widgets.DateTimeLocalInput()
    return input_class(field.label, render_kw=html_attributes, **options)


def _choices(field: Choice) -> list[SelectChoice]:
    choices = [
        SelectChoice(field.write(value), str(label)) for value, label in field.options.items()
    ]
    if field.prompt or not field.required:
        choices.insert(0, SelectChoice("", "–"))
    return choices


@contextmanager
def flashing_refusals() -> Iterator[None]:
    """Catch a refusal and show it on the next page, for a button that has no form to show it on."""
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
    """Show a form or, once it is sent and valid, save it in one transaction and go to `back`."""
    if form.submitted():
        with form.saving():
            form.check_unchanged()
            save(form.values)
            return redirect(back)
    return form.page(template, back=back, **context)
