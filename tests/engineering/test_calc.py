import json
import subprocess
import sys

import pytest

from assetapp.engineering.studies.registry import CALCULATIONS
from tests.support.cases import cases
from tests.support.commands import cli

POLICY = {"shape_beta": 2.5, "scale_eta_h": 1000, "planned_cost": 1, "failure_cost": 5}


def calc(name, given):
    output = cli("calc", name, "-", stdin=json.dumps(given)).stdout
    return json.loads(output, parse_constant=pytest.fail)


@pytest.mark.parametrize("case", [*cases("weibull"), *cases("age-replacement")])
def test_the_cases_come_out_under_their_own_names(case):
    name = "weibull" if case["id"].startswith("weibull") else "replacement-age"
    result = calc(name, case["inputs"])
    found = {field: result[field] for field in case["expected"]}
    assert found == pytest.approx(case["expected"], rel=case["rel_tol"])


def test_intervals_are_taken_and_few_failures_are_called_rough():
    result = calc("weibull", {"failures_h": [100], "intervals_h": [[0, 50], [200, 400]]})
    assert [point["age_h"] for point in result["points"]] == [25, 100, 300]
    assert result["pattern"] == "unclear"
    assert "rough" in result["note"]


@pytest.mark.parametrize(
    ("change", "cost_per_h", "why"),
    [
        ({"shape_beta": 1}, 5 / 1000, "no less likely to fail"),
        ({"shape_beta": 2, "failure_cost": 1}, 1 / 886.227, "costs no more"),
    ],
)
def test_where_no_age_pays_the_cost_is_that_of_running_to_failure(change, cost_per_h, why):
    result = calc("replacement-age", POLICY | change)
    assert result["optimal_age_h"] is None
    assert result["cost_per_h"] == pytest.approx(cost_per_h)
    assert why in result["note"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_file_is_read_in_any_usual_encoding_with_no_database(encoding, tmp_path, monkeypatch):
    monkeypatch.setenv("ASSETAPP_HOME", str(tmp_path / "unused"))
    (tmp_path / "in.json").write_text(json.dumps(POLICY), encoding)
    result = json.loads(cli("calc", "replacement-age", tmp_path / "in.json").stdout)
    assert result["optimal_age_h"] == pytest.approx(493.047)
    assert not (tmp_path / "unused").exists()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("{}", "“failures_h” is missing"),
        ('{"failures_h": [1, 2], "suspended_h": []}', "“suspended_h” is not one of the fields"),
        ('{"failures_h": [1, 2], "failures_h": [3, 4]}', "“failures_h” is given more than once"),
        ('{"failures_h": [1, 0]}', "failures_h[1]: Input should be greater than 0"),
        ('{"failures_h": [1, NaN]}', "failures_h[1]"),
        ('{"failures_h": [1, 1e999]}', "failures_h[1]"),
        ('{"failures_h": [true, 2]}', "failures_h[0]"),
        ('{"failures_h": ["1", 2]}', "failures_h[0]"),
        ('{"failures_h": [1, 2], "confidence": 95}', "confidence"),
        ('{"failures_h": [1, 2], "intervals_h": [[5, 3]]}', "last seen sound"),
        ('{"failures_h": [7]}', "at least two failures"),
        ('{"failures_h": [7, 7]}', "the same age"),
        ('{"failures_h": [1e-300, 1e12]}', "too little"),
        ("[1, 2]", "one JSON object"),
        ('{"failures_h": [1, 2],\n}', "line 2"),
        ("", "not JSON"),
        (b"\x89PNG\xff", "cannot be read"),
        pytest.param("[" * 100_000, "cannot be read", id="nested"),
    ],
)
def test_bad_input_is_refused_by_name(content, said):
    result = cli("calc", "weibull", "-", stdin=content, status=1)
    assert said in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize("call", [[], ["weibul", "-"], ["weibull"], ["weibull", "missing.json"]])
def test_a_wrong_call_exits_with_2(call):
    assert cli("calc", *call, status=2).stdout == ""


@pytest.mark.parametrize("name", CALCULATIONS)
def test_help_lists_each_calculation_and_describes_its_fields(name):
    assert name in cli("calc", "--help").stdout
    shown = cli("calc", name, "--help").stdout
    for model in CALCULATIONS[name].models:
        assert model.model_json_schema()
        assert all(path in shown and field.description for path, field in model.described())


def test_the_main_help_names_calc_without_loading_it():
    command = [sys.executable, "-X", "importtime", "-m", "assetapp", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "calc" in done.stdout
    assert not any(name in done.stderr for name in ("pandas", "scipy", "sklearn"))
