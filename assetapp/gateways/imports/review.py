"""The form on which a file's columns are named, and its open questions are settled."""

from dataclasses import asdict, replace
from typing import Any
from zlib import crc32

from flask import request
from sqlmodel import Session

from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.forms import Form
from assetapp.core.values.fields import Choice, Field, Text, yes_or_no
from assetapp.core.values.parsing import Conventions
from assetapp.gateways.imports import mappings
from assetapp.gateways.imports.grids import Content
from assetapp.gateways.imports.kinds import open_source
from assetapp.gateways.imports.models import SavedMapping
from assetapp.gateways.imports.proposals import Proposal, preview
from assetapp.gateways.imports.source import Options
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import asset_names, find_asset
from assetapp.plant.readings.counters import DROPS

_COMMON_CHOICES: list[Field] = [
    Choice(
        "date_order",
        _l("Dates such as 03/04/2026"),
        {"dmy": _l("Day first"), "mdy": _l("Month first")},
    ),
    Choice("decimal_mark", _l("Decimal mark"), {".": _l("Point: 1.5"), ",": _l("Comma: 1,5")}),
    yes_or_no("skip_bad_rows", _l("Skip bad rows and save the rest")),
]
_REPEATED_HOUR = Choice(
    "repeated_hour",
    _l("The hour that a clock change repeats"),
    {
        "in-order": _l("Both, in the order of the rows"),
        "first": _l("The first time"),
        "second": _l("The second time"),
    },
)
_READINGS_CHOICES: list[Field] = [
    yes_or_no("replace", _l("Replace stored readings that differ")),
    Choice("counter_drop", _l("If a counter reads less than before"), DROPS),
]
_SAVE_AS = Text(
    "save_as",
    _l("Save this mapping as"),
    longest=60,
    hint=_l("For files like this one, here or in the watched folder."),
)


def fitting_mapping(session: Session, kind: str, content: Content) -> SavedMapping | None:
    """The latest saved mapping that names all the file's columns, or all its unknown ones.

    Raises `RefusedError` for a file that cannot be read or has no header.
    """
    source = open_source(session, kind, "", content, Options())
    titles = {title for title in source.table.headers if title}
    unknown_titles = {title for title in titles if not source.header_of(title)}
    saved_mappings = mappings.all_mappings(session, kind)
    for saved in sorted(saved_mappings, key=lambda mapping: mapping.id, reverse=True):
        named = {*saved.options.get("mapping", ()), *saved.options.get("ignore", ())}
        if named.issuperset(unknown_titles or titles):
            return saved
    return None


class Review:
    """A file's preview and its form, which starts from `options`."""

    def __init__(
        self,
        session: Session,
        kind: str,
        content: Content,
        options: Options,
        *,
        may_save_mapping: bool,
    ) -> None:
        self._session = session
        self._initial_options = options
        self.source = open_source(session, kind, "", content, options)
        self.preview = preview(self.source)
        self._proposals = {
            self.input_name(proposal): proposal
            for proposal in (*self.preview.columns, *self.preview.tags)
        }
        self.choices = _choices(session, kind, may_save_mapping=may_save_mapping)

        asset = find_asset(session, options.asset) if options.asset else None
        initial: dict[str, Any] = {
            **asdict(options),
            **asdict(options.conventions),
            **{name: proposal.header for name, proposal in self._proposals.items()},
            "asset": asset.id if asset else None,
            "save_as": request.args.get("save_as"),
        }
        header_inputs = [Text(name, proposal.title) for name, proposal in self._proposals.items()]
        self.form = Form([*header_inputs, *self.choices], initial=initial)

    @staticmethod
    def input_name(proposal: Proposal) -> str:
        """The name of a proposal's input.

        It goes by the title, as the list of tags changes with what the columns are said to be.
        """
        return f"column-{crc32(proposal.title.encode()):x}"

    def options(self) -> Options:
        """The options that the submitted form gives."""
        values = self.form.values
        table = self.source.table
        header_of = {proposal.title: values[name] for name, proposal in self._proposals.items()}
        asset_tag = None
        if asset_id := values.get("asset"):
            asset_tag = self._session.get_one(Asset, asset_id).tag
        return replace(
            self._initial_options,
            asset=asset_tag,
            mapping={title: header for title, header in header_of.items() if header},
            ignore=[title for title, header in header_of.items() if not header],
            sheet=table.sheet if len(table.sheets) > 1 else None,
            conventions=Conventions(values["decimal_mark"], values["date_order"]),
            repeated_hour=values.get("repeated_hour"),
            dry_run="check" in request.form,
            skip_bad_rows=values["skip_bad_rows"],
            replace=bool(values.get("replace")),
            counter_drop=values.get("counter_drop"),
        )


def _choices(session: Session, kind: str, *, may_save_mapping: bool) -> list[Field]:
    """The questions that the form asks about a kind of file, below its columns."""
    choices: list[Field] = []
    if kind not in ("assets", "parts"):
        label = _("Asset, if the file does not name it")
        choices.append(Choice("asset", label, asset_names(session)))
    choices += _COMMON_CHOICES
    if kind in ("readings", "work-orders"):
        choices.append(_REPEATED_HOUR)
    if kind == "readings":
        choices += _READINGS_CHOICES
    if may_save_mapping:
        choices.append(_SAVE_AS)
    return choices
