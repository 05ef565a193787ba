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
from assetapp.gateways.imports.proposals import Entry, preview
from assetapp.gateways.imports.source import Options
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import asset_names, find_asset
from assetapp.plant.readings.counters import DROPS

_OF_NUMBERS: list[Field] = [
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
_OF_READINGS: list[Field] = [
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
    """The latest saved mapping that names the file's columns. Refuses a file that has none."""
    source = open_source(session, kind, "", content, Options())
    titles = set(filter(None, source.table.headers))
    unknown = {title for title in titles if not source.understands(title)}
    for one in sorted(mappings.all_mappings(session, kind), key=lambda one: -one.id):
        named = {*one.options.get("mapping", ()), *one.options.get("ignore", ())}
        if titles <= named or (unknown and unknown <= named):
            return one
    return None


class Review:
    """`options` are those that the form starts from."""

    def __init__(
        self, session: Session, kind: str, content: Content, options: Options, *, may_save: bool
    ) -> None:
        self._session, self._started = session, options
        self.source = source = open_source(session, kind, "", content, options)
        self.preview = preview(source)
        self._entries = {self.key(one): one for one in [*self.preview.columns, *self.preview.tags]}
        asset = Choice("asset", _("Asset, if the file does not name it"), asset_names(session))
        self.choices = [
            *[asset] * (kind not in ("assets", "parts")),
            *_OF_NUMBERS,
            *[_REPEATED_HOUR] * (kind in ("readings", "work-orders")),
            *_OF_READINGS * (kind == "readings"),
            *[_SAVE_AS] * may_save,
        ]
        chosen = find_asset(session, options.asset) if options.asset else None
        initial: dict[str, Any] = {
            **asdict(options),
            **asdict(options.conventions),
            **{key: one.header for key, one in self._entries.items()},
            "asset": chosen and chosen.id,
            "save_as": request.args.get("save_as"),
        }
        inputs = (Text(key, one.title) for key, one in self._entries.items())
        self.form = Form([*inputs, *self.choices], initial=initial)

    @staticmethod
    def key(entry: Entry) -> str:
        """By its title, as the list of tags changes with what the columns are said to be."""
        return f"column-{crc32(entry.title.encode()):x}"

    def options(self) -> Options:
        """As the form that was sent has them."""
        values, table = self.form.values, self.source.table
        headers = {one.title: values[key] for key, one in self._entries.items()}
        asset = values.get("asset") and self._session.get_one(Asset, values["asset"])
        return replace(
            self._started,
            asset=asset.tag if asset else None,
            mapping={title: header for title, header in headers.items() if header},
            ignore=[title for title, header in headers.items() if not header],
            sheet=table.sheet if len(table.sheets) > 1 else None,
            conventions=Conventions(values["decimal_mark"], values["date_order"]),
            repeated_hour=values.get("repeated_hour"),
            dry_run="check" in request.form,
            skip_bad_rows=values["skip_bad_rows"],
            replace=bool(values.get("replace")),
            counter_drop=values.get("counter_drop"),
        )
