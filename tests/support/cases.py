"""Worked cases with their expected values, from the files in `tests/data`."""

import json

import pytest

from tests.support.common import DATA


def cases(prefix, file="peer-cases.json"):
    found = json.loads((DATA / file).read_text())
    return [pytest.param(case, id=case["id"]) for case in found if case["id"].startswith(prefix)]


def each_case(file, *prefixes):
    found = [case for prefix in prefixes for case in cases(prefix, file)]
    assert found
    return pytest.mark.parametrize("case", found)


def check(case, **found):
    """Each figure found is one that the case expects."""
    for name, value in found.items():
        assert value == pytest.approx(case["expected"][name], rel=case["rel_tol"]), name
