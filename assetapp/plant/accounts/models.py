"""Users and their roles."""

import hashlib
import secrets
from enum import StrEnum

from sqlmodel import Field

from assetapp.core.database.tables import Record, enum_field, json_field
from assetapp.core.language.i18n import _l
from assetapp.core.language.locale import Language, UnitSystem
from assetapp.plant.accounts.addresses import can_be_mailed


class Role(StrEnum):
    """Each role may do all that the ones before it may."""

    VIEWER = "viewer"
    TECHNICIAN = "technician"
    PLANNER = "planner"
    ADMIN = "admin"


ROLES = {
    Role.VIEWER: _l("Viewer"),
    Role.TECHNICIAN: _l("Technician"),
    Role.PLANNER: _l("Planner"),
    Role.ADMIN: _l("Admin"),
}


class User(Record, table=True):
    """A person's account. It is disabled rather than deleted, as records refer to it."""

    __tablename__ = "account"  # "user" is reserved in PostgreSQL.

    email: str = Field(unique=True)
    name: str = ""
    role: Role = enum_field(Role, default=Role.VIEWER)
    active: bool = True
    # With None, the user has the organisation's language or units.
    language: Language | None = enum_field(Language, default=None)
    units: UnitSystem | None = enum_field(UnitSystem, default=None)
    site_ids: list[int] | None = json_field(default=None)  # None is every site.
    password_hash: str = ""
    # Part of every sign-in cookie, so that replacing it ends them all.
    sign_in_token: str = Field(default_factory=secrets.token_hex)

    @property
    def label(self) -> str:
        return self.name or self.email

    @property
    def can_be_mailed(self) -> bool:
        return can_be_mailed(self.email)

    def may(self, role: Role | str) -> bool:
        """Whether the user has this role or a higher one."""
        ranks = list(Role)
        return ranks.index(self.role) >= ranks.index(Role(role))

    def may_see(self, site_id: int | None) -> bool:
        """Whether the user may see this site. None means every site."""
        return self.site_ids is None or site_id in self.site_ids

    @property
    def seal(self) -> str:
        """A code for signed links and tickets, which changes when the user's sign-ins are ended.

        It is a hash, so that whoever has a link cannot work out the sign-in token.
        """
        return hashlib.sha256(self.sign_in_token.encode()).hexdigest()[:16]

    # What Flask-Login asks of a user:

    @property
    def is_active(self) -> bool:
        return self.active

    @property
    def is_authenticated(self) -> bool:
        return True

    def get_id(self) -> str:
        return f"{self.id}:{self.sign_in_token}"
