import math
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from openpyxl.utils.datetime import to_excel

from assetapp.core.errors import RefusedError
from assetapp.core.values.parsing import parse_number, parse_time, plain_numbers
from assetapp.core.values.units import UNITS, Dimension, find_unit


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12,5", 12.5),
        ("-0,365", -0.365),
        ("1.234", 1.234),
        ("1,234.5", 1234.5),
        ("1 234,5", 1234.5),
        (".5", 0.5),
        ("−3", -3),
        ("1e-3", 0.001),
    ],
)
def test_numbers_as_people_write_them(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["1,234", "nan", "inf", "1e999", "1_000", "1,2,3", "12 bar", "-", "."]
)
def test_what_is_ambiguous_or_no_number_is_refused(text):
    with pytest.raises(RefusedError, match=text):
        parse_number(text)


@given(st.integers(-(10**9), 10**9), st.booleans())
def test_either_decimal_mark_reads_back(hundredths, european):
    text = f"{hundredths / 100:,.2f}"
    text = text.translate(str.maketrans(".,", ",.")) if european else text
    assert parse_number(text) == hundredths / 100


@given(st.text(max_size=30))
def test_any_text_is_read_or_refused(text):
    for parse, kind in ((parse_number, float), (parse_time, datetime)):
        try:
            result = parse(text)
        except RefusedError:
            continue
        assert isinstance(result, kind)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2025-01-06T03:00:00Z", "2025-01-06T03:00:00+00:00"),
        ("2025/1/6 3:05", "2025-01-06T03:05:00"),
        ("31/12/2023", "2023-12-31T00:00:00"),
        ("12/31/2023 12:30 a.m.", "2023-12-31T00:30:00"),
        ("2025-01-06 03:00:00.250-05:00", "2025-01-06T03:00:00.250000-05:00"),
    ],
)
def test_times_as_people_write_them(text, expected):
    assert parse_time(text).isoformat() == expected


SPANISH_MONTHS = [
    "enero",
    "febrero",
    "marzo",
    "abril",
    "mayo",
    "junio",
    "julio",
    "agosto",
    "septiembre",
    "octubre",
    "noviembre",
    "diciembre",
]
INSTANTS = st.datetimes(*map(datetime.fromisoformat, ("1971-01-01", "2068-12-31"))).map(
    lambda instant: instant.replace(microsecond=0, fold=0)
)


@given(
    INSTANTS,
    st.sampled_from(
        [
            ("%Y-%m-%d", None),
            ("%Y%m%d", None),
            ("%d/%m/%Y", "dmy"),
            ("%d.%m.%y", "dmy"),
            ("%m/%d/%y", "mdy"),
            ("%d-%b-%y", None),
            ("%A, %B %d, %Y", None),
            ("%d de {mes} de %Y", None),
            ("%d {mes:.3}. %Y", None),
        ]
    ),
    st.sampled_from([" %H:%M:%S", ", %I:%M:%S %p", " %H:%M:%S.000"]),
)
def test_a_time_reads_back_in_any_usual_form(instant, form, clock):
    pattern, date_order = form
    text = instant.strftime(pattern.format(mes=SPANISH_MONTHS[instant.month - 1]) + clock)
    assert parse_time(text, date_order) == instant


@given(INSTANTS)
def test_a_spreadsheets_count_of_days_reads_back(instant):
    assert parse_time(f"{to_excel(instant):.6f}") == instant


@given(st.integers(1, 12), st.integers(1, 12))
def test_a_date_is_never_guessed(first, second):
    assume(first != second)
    with pytest.raises(RefusedError, match="day or the month"):
        parse_time(f"{first}/{second}/2025")


@given(st.text("0123456789/-.:, TZ+APMmarde", max_size=24))
def test_what_is_nearly_a_time_is_read_or_refused(text):
    with suppress(RefusedError):
        assert 1900 <= parse_time(text).year <= 2200


@given(
    st.lists(st.text("0123456789.,-+eE", max_size=6), max_size=4), st.sampled_from([".", ",", None])
)
def test_the_quick_way_to_read_numbers_agrees_with_the_careful_one(texts, mark):
    quick = plain_numbers(texts, mark)
    if quick is not None:
        careful = [parse_number(text, mark) if text else math.nan for text in texts]
        assert quick.tolist() == pytest.approx(careful, nan_ok=True)


@given(
    st.sampled_from([(dimension, unit) for dimension, units in UNITS.items() for unit in units]),
    st.sampled_from([str.lower, str.upper, lambda text: " ".join(text)]),
    st.floats(-1e6, 1e6),
)
def test_a_unit_is_found_in_any_case_or_spacing_and_converts_back(known, respell, value):
    dimension, unit = known
    assert find_unit(dimension, respell(unit.symbol)) == unit
    assert unit.from_si(unit.to_si(value)) == pytest.approx(value, abs=1e-9)


@pytest.mark.parametrize(
    "text", ["03/04/2023", "N/A", "2025-02-30", "0025-01-01", "2025-01-01 25:00"]
)
def test_an_ambiguous_or_impossible_date_is_refused(text):
    with pytest.raises(RefusedError, match=text):
        parse_time(text)


@pytest.mark.parametrize(
    ("dimension", "unit", "value", "si"),
    [
        (Dimension.FLOW, "gpm", 1000, 0.0630902),
        (Dimension.FLOW, "m³/h", 36, 0.01),
        (Dimension.FLOW, "l/S", 5, 0.005),
        (Dimension.PRESSURE, "psig", 1, 6894.757),
        (Dimension.PRESSURE, "kgf/cm2", 1, 98066.5),
        (Dimension.HEIGHT, "ft", 100, 30.48),
        (Dimension.POWER, "hp", 1, 745.7),
        (Dimension.POWER, "CV", 1, 735.499),
        (Dimension.TEMPERATURE, "F", 68, 20),
        (Dimension.TEMPERATURE, "ºC", 20, 20),
        (Dimension.VELOCITY, "in/s", 0.1, 0.00254),
    ],
)
def test_units_convert_to_si(dimension, unit, value, si):
    assert find_unit(dimension, unit).to_si(value) == pytest.approx(si, rel=1e-6)


@pytest.mark.parametrize("dimension", Dimension)
def test_every_unit_is_found_by_the_symbol_that_files_use(dimension):
    assert [find_unit(dimension, unit.plain) for unit in UNITS[dimension]] == UNITS[dimension]
