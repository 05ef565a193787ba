"""Whose installation this is: its name and logo on reports, and its usual language and units."""

from sqlmodel import Session, select

from assetapp.core.database import audit
from assetapp.core.database.tables import Record, enum_field
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _, _l
from assetapp.core.language.locale import Language, Locale, UnitSystem
from assetapp.core.printing.paper import Look, Paper
from assetapp.core.values.fields import Choice, Values
from assetapp.core.values.times import Stamp
from assetapp.plant.accounts.models import User

# Each in its own language, so that it can be found from any other.
LANGUAGES = {
    Language.ENGLISH: "English",
    Language.SPANISH: "Español (1.234,5)",
    Language.SPANISH_WITH_POINT: "Español (1,234.5)",
}
UNIT_SYSTEMS = {
    UnitSystem.METRIC: _l("Metric: m³/h, m, bar, kW"),
    UnitSystem.TECHNICAL: _l("Metric with kgf/cm² and CV"),
    UnitSystem.US: _l("US: gpm, ft, psi, hp, °F"),
}
LANGUAGE = Choice("language", _l("Language"), LANGUAGES, required=True)
UNITS = Choice("units", _l("Units"), UNIT_SYSTEMS, required=True)


class Organisation(Record, table=True):
    """One row, or none until it is first saved."""

    name: str = ""
    notice: str = ""  # printed on every page of a report
    paper: Paper = enum_field(Paper, default=Paper.A4)
    # None is each browser's, and English where there is no browser.
    language: Language | None = enum_field(Language, default=None)
    units: UnitSystem = enum_field(UnitSystem, default=UnitSystem.METRIC)


class Logo(Record, table=True):
    """Apart from `Organisation`, which every request reads."""

    content: bytes


def organisation(session: Session) -> Organisation:
    return session.exec(select(Organisation)).first() or Organisation()


def logo(session: Session) -> Logo | None:
    return session.exec(select(Logo)).first()


def look_of(session: Session) -> Look:
    own, image = organisation(session), logo(session)
    return Look(own.name, image.content if image else None, own.paper, _(own.notice))


def save_organisation(session: Session, values: Values, stamp: Stamp) -> None:
    """A `logo` is a checked image, or None to remove it."""
    values = dict(values)
    with writing(session):
        if "logo" in values:
            if old := logo(session):
                session.delete(old)
            if content := values.pop("logo"):
                session.add(Logo(content=content))
        audit.save(session, organisation(session), values, stamp)


def locale_for(
    session: Session, user: User | None = None, otherwise: Language = Language.ENGLISH
) -> Locale:
    """A user's choices. With no user, those for what everyone reads, such as a job's orders."""
    usual = organisation(session)
    language, units = (user.language, user.units) if user else (None, None)
    return Locale(language or usual.language or otherwise, units or usual.units)
