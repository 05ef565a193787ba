import pytest

from tests.engineering.studies.support import CATALOGUE


@pytest.fixture
def planner(plant, sign_in):
    plant.load("assets", "tag,site,currency,energy price\nOLD,Works,USD,0.1")
    plant.load("curves", CATALOGUE)
    return sign_in("planner")
