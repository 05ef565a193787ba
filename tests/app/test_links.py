"""Every `url_for` names a view that exists, also in branches that no other test reaches."""

import ast
from importlib import import_module
from pathlib import Path

from jinja2 import nodes

from assetapp.demo.views import make_demo

ROOT = Path(__file__).parents[2]


def endpoints_in_source(path):
    source = path.read_text(encoding="utf-8")
    if "url_for(" not in source:
        return
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) == "url_for":
            endpoint = call.args[0]
            if isinstance(endpoint, ast.Constant):
                yield endpoint.value


def endpoints_in_template(app, path):
    template = app.jinja_env.parse(path.read_text(encoding="utf-8"))
    for call in template.find_all(nodes.Call):
        if isinstance(call.node, nodes.Name) and call.node.name == "url_for":
            endpoint = call.args[0]
            choices = [endpoint]
            if isinstance(endpoint, nodes.CondExpr):
                choices = [endpoint.expr1, endpoint.expr2]
            yield from (choice.value for choice in choices if isinstance(choice, nodes.Const))


def blueprints_in_package(app, folder):
    """The names of the blueprints that have a view in the package at this path."""
    package = ".".join(["assetapp", *folder.parts])
    return {
        endpoint.partition(".")[0]
        for endpoint, view in app.view_functions.items()
        if view.__module__.startswith(f"{package}.")
    }


def exists(app, endpoint, blueprints):
    """An endpoint that starts with a dot is looked for in the given blueprints."""
    if endpoint.startswith("."):
        return any(blueprint + endpoint in app.view_functions for blueprint in blueprints)
    return endpoint in app.view_functions


def test_the_source_links_to_views_that_exist(app):
    links = []
    for path in (ROOT / "assetapp").rglob("*.py"):
        links += [(path.relative_to(ROOT), endpoint) for endpoint in endpoints_in_source(path)]
    assert len(links) > 100

    broken = []
    for path, endpoint in links:
        module = import_module(".".join(path.with_suffix("").parts))
        if hasattr(module, "blueprint"):
            blueprints = {module.blueprint.name}
        else:
            blueprints = blueprints_in_package(app, path.parent.relative_to("assetapp"))
        if not exists(app, endpoint, blueprints):
            broken.append(f"{path}: {endpoint}")
    assert broken == []


def test_the_templates_link_to_views_that_exist(app):
    make_demo(app)  # The sign-in page links to a view that only the demo has.
    links = []
    for path in (ROOT / "templates").rglob("*.html"):
        name = path.relative_to(ROOT / "templates")
        links += [(name, endpoint) for endpoint in endpoints_in_template(app, path)]
    assert len(links) > 100

    broken = [
        f"{name}: {endpoint}"
        for name, endpoint in links
        if not exists(app, endpoint, blueprints_in_package(app, name.parent))
    ]
    assert broken == []
