"""Programs that import a released `analytics` must work with every later one.

promised_names.txt lists each released name outside `analytics.condition`, with its parameters or,
for an enum, its members. Names may be added, but none may be removed or changed. For a release,
run this file as a script, which writes the list afresh.
"""

import ast
import inspect
import pkgutil
from enum import Enum
from importlib import import_module
from pathlib import Path

import pytest

import analytics

PROMISED = Path(__file__).with_name("promised_names.txt")


def read_promises():
    """The kept lines, by the name of their module."""
    blocks = PROMISED.read_text(encoding="utf-8").strip().split("\n\n")
    return {module: lines for module, *lines in map(str.splitlines, blocks)}


def is_public(name):
    return not name.startswith("_") or name in ("__call__", "__bool__")


def is_enum(value):
    return inspect.isclass(value) and issubclass(value, Enum)


def parts_of(value):
    """An enum's members, or the parameters of a class or function. None for anything else."""
    if is_enum(value):
        return [f"{member.name}={member.value!r}" for member in value]
    if not (inspect.isclass(value) or inspect.isfunction(value) or inspect.ismethod(value)):
        return None
    parameters = inspect.signature(value).parameters.values()
    untyped = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return split(str(inspect.Signature(untyped))[1:-1])


def split(text):
    return text.split(", ") if text else []


def instance_attributes(cls):
    """The names that a class's code assigns to `self`, which the class itself does not list."""
    nodes = ast.walk(ast.parse(inspect.getsource(cls)))
    attributes = (node for node in nodes if isinstance(node, ast.Attribute))
    return [node.attr for node in attributes if isinstance(node.ctx, ast.Store)]


def is_kept(promised, present, *, enum):
    """Whether `present` is `promised` with nothing but harmless additions."""
    if [part for part in present if part in promised] != promised:
        return False
    if enum:
        return True
    positional = promised[: promised.index("*")] if "*" in promised else promised
    added = [part for part in present if part not in promised]
    all_optional = all("=" in part or part.startswith("*") for part in added)
    return present[: len(positional)] == positional and all_optional


def is_broken(module, line):
    path, bracket, promised = line.partition("(")
    class_name, _, name = path.rpartition(".")
    owner = getattr(module, class_name, None) if class_name else module
    if not hasattr(owner, name):
        return not (inspect.isclass(owner) and name in instance_attributes(owner))
    value = getattr(owner, name)
    present = parts_of(value)
    if not bracket:
        return present is not None  # A constant or a property has become something to call.
    return present is None or not is_kept(split(promised[:-1]), present, enum=is_enum(value))


@pytest.mark.parametrize("module_name", read_promises())
def test_every_released_name_is_as_it_was(module_name):
    lines = read_promises()[module_name]
    module = import_module(module_name)
    assert [line for line in lines if is_broken(module, line)] == []


@pytest.mark.parametrize(
    ("present", "kept"),
    [
        ("flow, speed=1, *, trim=1", True),
        ("flow, speed=1, stages=1, *, worn=False, trim=1", True),
        ("flow, speed=1, *, worn, trim=1", False),
        ("flow, stages=1, speed=1, *, trim=1", False),
        ("flow, speed=2, *, trim=1", False),
        ("rate, speed=1, *, trim=1", False),
        ("flow, speed=1", False),
    ],
)
def test_a_signature_may_only_gain_optional_parameters(present, kept):
    assert is_kept(split("flow, speed=1, *, trim=1"), split(present), enum=False) == kept


def names_defined_in(module):
    for statement in ast.parse(Path(module.__file__).read_text(encoding="utf-8")).body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            yield statement.name
        elif isinstance(statement, ast.AnnAssign):
            yield statement.target.id
        elif isinstance(statement, ast.Assign):
            nodes = ast.walk(statement.targets[0])
            yield from (node.id for node in nodes if isinstance(node, ast.Name))


def line_for(name, value):
    parts = parts_of(value)
    return name if parts is None else f"{name}({', '.join(parts)})"


def lines_of(module):
    for name in filter(is_public, names_defined_in(module)):
        value = getattr(module, name)
        yield line_for(name, value)
        if inspect.isclass(value) and not is_enum(value):
            fields = inspect.get_annotations(value)
            members = dict.fromkeys([*instance_attributes(value), *vars(value)])
            for member in filter(is_public, members):
                if member not in fields:
                    yield line_for(f"{name}.{member}", getattr(value, member, None))


def write_promises():
    blocks = []
    for listed in pkgutil.walk_packages(analytics.__path__, "analytics."):
        if not listed.ispkg and not listed.name.startswith("analytics.condition"):
            blocks.append("\n".join([listed.name, *lines_of(import_module(listed.name))]))
    PROMISED.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write_promises()
