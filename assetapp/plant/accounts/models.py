import hashlib
import secrets
from enum import StrEnum

from sqlmodel import Field

from assetapp.core.database.tables import Record, enum_field, json_field
from assetapp.core.language.i18n import _l
from assetapp.core.language.locale import Language, UnitSystem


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
    __tablename__ = "account"  # "user" is reserved in PostgreSQL.

    email: str = Field(unique=True)
    name: str = ""
    role: Role = enum_field(Role, default=Role.VIEWER)
    active: bool = True
    # None is the organisation's.
    language: Language | None = enum_field(Language, default=None)
    units: UnitSystem | None = enum_field(UnitSystem, default=None)
    site_ids: list[int] | None = json_field(default=None)  # None is every site.
    password_hash: str = ""
    # Part of every sign-in cookie, so that replacing it ends them all.
    sign_in_token: str = Field(default_factory=secrets.token_hex)

    @property
    def label(self) -> str:
        return self.name or self.email

    def may(self, role: Role | str) -> bool:
        ranks = list(Role)
        return ranks.index(self.role) >= ranks.index(Role(role))

    def may_see(self, site_id: int | None) -> bool:
        """With no site: what spans them all."""
        return self.site_ids is None or site_id in self.site_ids

    @property
    def seal(self) -> str:
        """For tickets and feed links: it ends when the sign-ins do, but is no use as one."""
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
