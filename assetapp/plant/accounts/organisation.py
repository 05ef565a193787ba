"""Whose installation this is: its name and logo on reports, and its usual language and units."""

from sqlmodel import Session, select

from assetapp.core.database import audit
from assetapp.core.database.tables import Record, enum_field
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import _, _l
from assetapp.core.language.locale import Language, Locale, UnitSystem
from assetapp.core.printing.paper import Letterhead, Paper
from assetapp.core.values.fields import Choice, Values
from assetapp.core.values.times import Stamp
from assetapp.plant.accounts.models import User

# Each is named in its own language, so that it can be found from any other.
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
    """The owner of the installation. There is one row, or none until it is first saved."""

    name: str = ""
    notice: str = ""  # printed on every page of a report
    paper: Paper = enum_field(Paper, default=Paper.A4)
    # With None, pages follow each browser's language, and everything else is in English.
    language: Language | None = enum_field(Language, default=None)
    units: UnitSystem = enum_field(UnitSystem, default=UnitSystem.METRIC)


class Logo(Record, table=True):
    """The image on reports. It has its own table, as every request reads `Organisation`."""

    content: bytes


def organisation(session: Session) -> Organisation:
    """The stored organisation, or one with the defaults."""
    return session.exec(select(Organisation)).first() or Organisation()


def logo(session: Session) -> Logo | None:
    return session.exec(select(Logo)).first()


def letterhead_of(session: Session) -> Letterhead:
    """The organisation's name, logo, paper and notice, for a report."""
    owner = organisation(session)
    image = logo(session)
    return Letterhead(owner.name, image.content if image else None, owner.paper, _(owner.notice))


def save_organisation(session: Session, values: Values, stamp: Stamp) -> None:
    """Save the values. Among them, `logo` is a checked image, or None to remove the logo."""
    values = dict(values)
    with writing(session):
        if "logo" in values:
            if old_logo := logo(session):
                session.delete(old_logo)
            if content := values.pop("logo"):
                session.add(Logo(content=content))
        audit.save(session, organisation(session), values, stamp)


def locale_for(
    session: Session, user: User | None = None, otherwise: Language = Language.ENGLISH
) -> Locale:
    """The user's language and units, or the organisation's where the user has chosen none.

    With no user, it is the locale for what everyone reads, such as the orders that a job raises.
    `otherwise` is the language if the organisation has chosen none either.
    """
    defaults = organisation(session)
    language = defaults.language or otherwise
    if user is None:
        return Locale(language, defaults.units)
    return Locale(user.language or language, user.units or defaults.units)
