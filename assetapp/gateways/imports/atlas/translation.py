"""What the translations of Atlas's assets, orders and plans share.

A row of Atlas has its values under Atlas's own headers. A translation takes out those that it
uses, so that what is left can be kept as text.
"""

from collections.abc import Callable, Iterator

from sqlmodel import func, select

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Field, Text, Values, yes_or_no
from assetapp.core.values.parsing import normalise_name
from assetapp.gateways.imports.records import Rows
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset

ARCHIVED = yes_or_no("Archived", "Archived", header="Archived")


def text_fields(headers: str) -> list[Field]:
    """A field of free text for each header in a list that is parted by commas."""
    return [
        Text(header, header, header=header, longest=20_000, lines=2)
        for header in headers.split(", ")
    ]


def translate_rows(rows: Rows, translate: Callable[[Values], Iterator[Values]]) -> None:
    """Replace each row of Atlas with the rows of ours that `translate` makes of it."""
    rows.source.warn(_("The file was read as one from Atlas CMMS."))
    our_rows = []
    for row_number, atlas_values in rows.good:
        with rows.checking(row_number):
            for values in translate(dict(atlas_values)):
                filled = {name: value for name, value in values.items() if value not in (None, "")}
                our_rows.append((row_number, filled))
    rows.good = our_rows


def leftovers_as_text(values: Values, max_length: int) -> str:
    """The description, and after it a line for each value that has not been taken."""
    lines = []
    if description := values.pop("Description", ""):
        lines.append(description)
    for header, value in values.items():
        if value is True:
            lines.append(f"{header}: Yes")
        elif value:
            lines.append(f"{header}: {value}")
    return "\n".join(lines)[:max_length]


def one_line(text: str, max_length: int = 200) -> str:
    """The text on one line, cut to a length."""
    return " ".join(text.split())[:max_length].strip()


def asset_named(rows: Rows, name: str, place: str | None) -> Asset:
    """The stored asset with that name, or else with that tag. The place tells namesakes apart."""
    query = select(Asset).where(func.lower(Asset.name) == one_line(name).lower())
    namesakes = rows.session.exec(query).all()
    if not namesakes:
        return require_asset(rows.session, one_line(name), "Asset Name")
    if len(namesakes) > 1:
        namesakes = [
            asset
            for asset in namesakes
            if normalise_name(asset.site.name) == normalise_name(place or "")
        ]
    if len(namesakes) != 1:
        raise RefusedError(_("Several assets are called “%(name)s”.", name=name), "Asset Name")
    return namesakes[0]
