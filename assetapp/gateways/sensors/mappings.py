"""Saying which topics and fields are which points."""

from collections.abc import Sequence

from sqlmodel import Session, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.gateways.sensors.models import Mapping
from assetapp.gateways.sensors.topics import check_filter
from assetapp.plant.readings.headers import measure_of


def all_mappings(session: Session) -> Sequence[Mapping]:
    return session.exec(select(Mapping).order_by(Mapping.topic, Mapping.field)).all()


def mapped_topics(session: Session) -> set[str]:
    return set(session.exec(select(Mapping.topic).distinct()))


def save_mapping(
    session: Session, mapping: Mapping | None, values: Values, stamp: Stamp
) -> Mapping:
    """Change a mapping, or with None add one. A changed mapping counts as never heard."""
    check_filter(values["topic"])
    try:
        measure_of(values["header"])
    except RefusedError as error:
        raise RefusedError(str(error), "header") from None
    if values["time_field"] and not values["field"]:
        raise RefusedError(_("A message with a time field needs a value field too."), "field")
    with writing(session):
        key = {name: values[name] for name in ("topic", "field", "asset_id")}
        duplicate = session.exec(select(Mapping).filter_by(**key)).first()
        if duplicate is not None and duplicate != mapping:
            raise RefusedError(_("That topic and field are already mapped to this asset."), "topic")
        mapping = mapping or Mapping(**key, header=values["header"])
        if audit.save(session, mapping, values, stamp):
            mapping.heard_at = None
    return mapping
