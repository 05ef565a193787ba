"""Requests made up from the description, valid and not, held to what the description says."""

from collections import defaultdict

import pytest
import schemathesis
from hypothesis import HealthCheck, given, seed, settings
from schemathesis import Config, GenerationMode

from assetapp.engineering.studies.registry import STUDIES
from tests.gateways.api.support import raise_alert

EXAMPLES = 12  # of each operation, valid and again not
CONFIG = {
    # No schema can say that a tag must be free or a step allowed, so valid input may be refused.
    "checks": {"positive_data_acceptance": {"enabled": False}},
    # Our token would replace a made-up one. The check for ignored tokens sends its own.
    "generation": {"with-security-parameters": False},
}
# Made-up names match nothing, and would never get past the look-up to the services.
IN_PATH = {"tag": "P-1", "id": 1, "number": "WO-00001", "name": "Works"}
NAMES = {"asset": "P-1", "site": "Works", "parent": "P-2", "assignee": "planner@plant.test"}
WORDS = {"time_zone": "America/Guayaquil", "every": "500 h"}
WORKED = {name: dict(study.example) for name, study in STUDIES.items()}
HEADERS = ["flow [m3/h]", "run hours", "suction pressure [bara]", "vibration DE-H [in/s]"]


def point_at_records(case):
    case.path_parameters = {name: IN_PATH[name] for name in case.path_parameters or {}}
    real = NAMES | WORDS | case.path_parameters
    for sent in (case.query, *(case.body if isinstance(case.body, list) else [case.body])):
        if isinstance(sent, dict):
            sent.update({name: value for name, value in real.items() if sent.get(name)})
            if "values" in sent:
                sent["values"] = dict(zip(HEADERS, sent["values"].values(), strict=False))
            if "key" in sent or "step" in sent:
                sent.setdefault("note", "An empty inspection needs one, and so do some steps.")


@pytest.mark.slow
def test_every_operation_keeps_to_its_description(app, planner, plant):
    plant.load("assets", "tag,site,motor power [kW]\nP-1,Works,18.5\nP-2,Works,18.5")
    plant.station("plans")
    raise_alert(plant)
    planner.post("/alerts/1/work-order")
    planner.create("/inspections", key="a", asset="P-1", answers=[{"label": "A", "passed": False}])
    config = Config.from_dict(CONFIG)
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", app, config=config)
    schema.validate()
    statuses = defaultdict(set)

    def fuzz(operation, mode, examples=EXAMPLES):
        @seed(1)
        @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
        @given(case=operation.as_strategy(generation_mode=mode))
        def call(case):
            if mode == GenerationMode.POSITIVE:
                point_at_records(case)
            response = case.call_and_validate(headers=planner.headers)
            statuses[operation.label].add(response.status_code)

        call()

    operations = [result.ok() for result in schema.get_all_operations()]
    # Changes go last, as they may retire the pump that the others need.
    for operation in sorted(operations, key=lambda operation: operation.method.upper() == "PATCH"):
        if example := WORKED.get(operation.path.partition("/calculations/")[2]):
            # Figures at random seldom make a design, and one mechanism checks all the inputs.
            response = operation.Case(body=example).call_and_validate(headers=planner.headers)
            statuses[operation.label].add(response.status_code)
            fuzz(operation, GenerationMode.POSITIVE, examples=3)
            continue
        fuzz(operation, GenerationMode.POSITIVE)
        if list(operation.body) or list(operation.query):  # Any text is a valid tag.
            fuzz(operation, GenerationMode.NEGATIVE)
    never_succeeded = [label for label, seen in statuses.items() if min(seen) >= 300]
    assert len(statuses) == schema.statistic.operations.total
    assert never_succeeded == []
