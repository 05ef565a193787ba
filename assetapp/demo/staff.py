"""The demo's users, one for each role."""

from dataclasses import dataclass
from datetime import datetime

from sqlmodel import Session

from assetapp.core.values.times import Stamp
from assetapp.plant.accounts.models import ROLES, Role
from assetapp.plant.accounts.service import save_user


@dataclass(frozen=True)
class Staff:
    """The users in whose names the simulated work is recorded."""

    planner_id: int
    technician_id: int

    def planner(self, at: datetime) -> Stamp:
        return Stamp(at, self.planner_id)

    def technician(self, at: datetime) -> Stamp:
        return Stamp(at, self.technician_id)


def email_of(role: Role) -> str:
    return f"{role}@demo.invalid"


def add_staff(session: Session, stamp: Stamp) -> Staff:
    user_ids = {}
    for role, label in ROLES.items():
        values = {"email": email_of(role), "name": str(label), "role": role}
        user_ids[role] = save_user(session, None, values, stamp).id
    return Staff(planner_id=user_ids[Role.PLANNER], technician_id=user_ids[Role.TECHNICIAN])
