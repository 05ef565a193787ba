"""The sizing studies, and the ranking of pumps, as API operations."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db
from assetapp.engineering.studies.calculation import finite_results
from assetapp.engineering.studies.choosing import catalogue_offers
from assetapp.engineering.studies.edited_tables import plant_tables
from assetapp.engineering.studies.registry import STUDIES
from assetapp.engineering.studies.selection import PumpEnquiry, PumpRanking, rank_pumps
from assetapp.engineering.studies.study import Study
from assetapp.gateways.api.errors import ApiError
from assetapp.gateways.api.resource import Resource
from assetapp.plant.accounts.models import Role

resource = Resource(
    "calculations",
    _l("Sizing studies"),
    _l("The studies of “assetapp calc”, with this installation's tables. Nothing is stored."),
)


@contextmanager
def _refusals_as_invalid_input() -> Iterator[None]:
    """Answer every refusal with 422, as a calculation has no state for one to be about."""
    try:
        with finite_results():
            yield
    except RefusedError as error:
        raise ApiError(422, problems=[(error.field, str(error))]) from None


def _add_operation(name: str, study: Study) -> None:
    def view(body: Any) -> Any:
        with _refusals_as_invalid_input():
            return study.function(body, plant_tables(db()))

    # The operation takes its name and its schemas from the view's signature.
    view.__name__ = f"calculate_{name.replace('-', '_')}"
    view.__annotations__ = {"body": study.models.input, "return": study.models.result}
    route = f"POST /calculations/{name}"
    resource.operation(route, Role.VIEWER, study.title, study.purpose)(view)


for _name, _study in STUDIES.items():
    _add_operation(_name, _study)


@resource.operation(
    "POST /calculations/pump-selection",
    Role.VIEWER,
    _l("Rank pumps for a duty"),
    _l("Those that are sent, or else the catalogue's."),
)
def calculate_pump_selection(body: PumpEnquiry) -> PumpRanking:
    with _refusals_as_invalid_input():
        catalogue = [] if body.pumps else catalogue_offers(db())
        return rank_pumps(body, catalogue, plant_tables(db()))
