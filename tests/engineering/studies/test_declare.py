"""An input is described once, and its unit is the one that it declares."""

import pytest

from assetapp.core.errors import RefusedError
from assetapp.core.language.locale import Language, Locale, UnitSystem, use_locale
from assetapp.core.values.fields import Number
from assetapp.core.values.parsing import Conventions
from assetapp.engineering.studies.declare import InputSpec, ResultSpec, StudyInput, number
from assetapp.engineering.studies.forms import InputForm
from assetapp.engineering.studies.measures import BAR, KW, L_S, M
from assetapp.engineering.studies.registry import STUDIES
from assetapp.engineering.studies.shipped_tables import TABLES
from assetapp.engineering.studies.tables import SHIPPED

# Programs read a field's unit from its name. Longer endings come before those that they end in.
UNITS_BY_ENDING = {
    "_l_s_m": "L/s/m",
    "_l_s": "L/s",
    "_l_min": "L/min",
    "_l_day": "L/d",
    "_m3_h": "m³/h",
    "_gpm": "gpm",
    "_m_s": "m/s",
    "_kg_m": "kg/m",
    "_kgf_m": "kgf/m",
    "_n_m": "N·m",
    "_per_m": "/m",
    "_m": "m",
    "_mm": "mm",
    "_l": "L",
    "_kw": "kW",
    "_cv": "CV",
    "_hp": "hp",
    "_kpa": "kPa",
    "_psi": "psi",
    "_share": "fraction",
    "efficiency": "fraction",
}


class Misnamed(StudyInput):
    time_min: float = number("Length", "L", M, (1, 100))


def declared_units():
    """The name and the stored unit of every number in the studies and their tables."""
    for study in STUDIES.values():
        for model in study.models:
            for name, info in model.described():
                for mark in info.metadata:
                    if isinstance(mark, InputSpec) and hasattr(mark.field, "measure"):
                        yield name, mark.field.measure.stored.symbol
                    elif isinstance(mark, ResultSpec) and mark.measure:
                        yield name, mark.measure.stored.symbol
    for table in TABLES.values():
        for name, measure in table.measures.items():
            yield name, measure.stored.symbol


def test_a_fields_name_has_no_say_in_its_unit():
    term = Misnamed(time_min=3).term("time_min")
    assert (term.si, str(term)) == (3, "3 m")


def test_a_name_that_ends_in_a_unit_agrees_with_the_declared_one():
    checked = 0
    for name, unit in declared_units():
        endings = [ending for ending in UNITS_BY_ENDING if name.endswith(ending)]
        if endings:
            assert unit == UNITS_BY_ENDING[endings[0]], name
            checked += 1
    assert checked > 300


def test_an_input_is_a_core_field_that_follows_the_users_units():
    [entry] = InputForm(Misnamed, {}, SHIPPED).entries
    [field] = entry.fields
    assert isinstance(field, Number)
    with use_locale(Locale(Language.ENGLISH, UnitSystem.US)):
        assert field.parse("10", Conventions()) == pytest.approx(3.048)
        with pytest.raises(RefusedError, match=r"328\.084 ft"):
            field.parse("400", Conventions())


@pytest.mark.parametrize(
    ("units", "symbols"),
    [
        (UnitSystem.METRIC, ["L/s", "bar", "kW"]),
        (UnitSystem.TECHNICAL, ["L/s", "kgf/cm²", "CV"]),
        (UnitSystem.US, ["gpm", "psi", "hp"]),
    ],
)
def test_each_system_of_units_sees_its_own(units, symbols):
    with use_locale(Locale(Language.ENGLISH, units)):
        assert [measure.shown.symbol for measure in (L_S, BAR, KW)] == symbols


@pytest.mark.parametrize("time_s", [0.09, 1.1e6])
def test_each_number_of_a_list_is_held_to_its_limits(time_s):
    with pytest.raises(RefusedError, match=r"fill_times_s\[1\]"):
        STUDIES["flow-timed-fill"].run({"volume_l": 20, "fill_times_s": [12, time_s]})
