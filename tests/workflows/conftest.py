import pytest
from sqlmodel import select

from assetapp.plant.accounts.models import User
from assetapp.plant.notices.models import Destination, Notice
from assetapp.plant.notices.service import save_destination
from tests.support.common import STAMP


@pytest.fixture(autouse=True)
def pump(plant):
    return plant.pump("P-1")


@pytest.fixture
def assignments(session, users):
    """Subscribes the staff to notices. Gives a function that lists who was told of which order."""
    for role in ("technician", "planner", "admin"):
        save_destination(session, None, {"user_id": users[role].id}, STAMP)

    def queued():
        session.rollback()
        query = select(User.name, Notice.title).select_from(Notice).join(Destination).join(User)
        return [
            (name, title.split()[0])
            for name, title in session.exec(query.order_by(Notice.id))
            if "is assigned to you" in title
        ]

    return queued
