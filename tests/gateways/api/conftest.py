import pytest

from assetapp.plant.accounts.tokens import create_token
from tests.gateways.api.support import Caller
from tests.support.common import STAMP


@pytest.fixture
def call_as(app, session, users):
    def call_as(role):
        return Caller(app, create_token(session, users[role], "Test", STAMP))

    return call_as


@pytest.fixture
def viewer(call_as):
    return call_as("viewer")


@pytest.fixture
def technician(call_as):
    return call_as("technician")


@pytest.fixture
def planner(call_as):
    return call_as("planner")
