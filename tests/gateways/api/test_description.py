import json
from pathlib import Path

import pytest

from tests.support.visitor import Visitor

# The names that integrators rely on. Add those of each release; never take one out.
PROMISED = json.loads((Path(__file__).parent / "promised.json").read_text())


@pytest.fixture
def spec(app):
    return app.test_client().get("/api/v1/openapi.json").json


def operations(spec):
    return {
        f"{method.upper()} {path}": operation
        for path, methods in spec["paths"].items()
        for method, operation in methods.items()
    }


def names_in(spec):
    """Each route's parameters, each model's fields and each list's words."""
    names = {
        route: [parameter["name"] for parameter in operation["parameters"]]
        for route, operation in operations(spec).items()
    }
    for name, schema in spec["components"]["schemas"].items():
        names[name] = list(schema.get("properties") or schema.get("enum", []))
    return names


def test_no_route_field_or_word_that_was_promised_is_gone(spec):
    today = names_in(spec)
    gone = {owner: set(names) - set(today[owner]) for owner, names in PROMISED.items()}
    assert {owner: names for owner, names in gone.items() if names} == {}


def test_models_of_one_name_are_one_model(app):
    """The description lists each name once, so two that differed would be mixed up."""
    fields = {}
    for name, schema in app.extensions["api"].spec["components"]["schemas"].items():
        own = list(schema.get("properties") or schema.get("enum", []))
        assert fields.setdefault(name.rpartition(".")[2], own) == own, name


def test_ranges_are_those_of_the_form_in_the_unit_of_the_name(spec):
    new = spec["components"]["schemas"]["NewAsset"]
    bore = new["properties"]["suction_bore_mm"]["anyOf"][0]
    assert (bore["minimum"], bore["maximum"]) == (5, 5000)
    assert sorted(new["required"]) == ["site", "tag"]


def test_the_page_has_every_operation_and_needs_no_other_host(app, spec):
    page = Visitor(app).open("/api/v1/docs")
    described = {operation["operationId"] for operation in operations(spec).values()}
    assert {panel["id"] for panel in page.html.select("details")} == described
    assert "Least role: Technician" in page.html.select_one("#store_readings").text
    assert "rated_flow_m3_h" in page.html.select_one("#create_asset").text
    addresses = [tag.get("src") or tag["href"] for tag in page.html.select("[src], [href]")]
    assert [url for url in addresses if url[0] not in "/#" or url.startswith("//")] == []
    assert page.html.select("script:not([src])") == []


def test_under_a_proxys_prefix_the_description_says_so(app):
    client = app.test_client()
    base = "http://localhost/pumps"
    assert client.get("/api/v1/openapi.json", base_url=base).json["servers"] == [{"url": "/pumps"}]
    assert client.get("/api/v1/assets", base_url=base).status_code == 401
