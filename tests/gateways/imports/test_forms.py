"""Files as people save them give what a clean file gives."""

import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest

from assetapp.core.errors import RefusedError
from assetapp.core.values.parsing import Conventions
from assetapp.gateways.imports import grids, readings, source, table
from tests.support.files import workbook

CLEAN = """time,asset,flow [m3/h],discharge pressure [bar],vibration DE-H [mm/s]
2025-03-01T08:00:00-05:00,P-1,1234.5,4.125,2.1
2025-03-14T16:30:00-05:00,P-1,1200,4.2,
2025-03-01T08:00:00-05:00,P-2,80,3,1.5
"""
SPANISH = """Fecha;Equipo;Caudal (m³/h);Presión de descarga (bar);Vibración DE-H (mm/s)
01/03/2025 08:00;P-1;1.234,5;4,125;2,1
14/03/2025 16:30;P-1;1.200;4,2;
01/03/2025 08:00;P-2;80;3;1,5
"""
HEADER = ["Fecha", "Equipo", "Caudal (m³/h)", "Presión de descarga (bar)", "Vibración DE-H (mm/s)"]
FIRST = datetime.fromisoformat("2025-03-01 08:00")
SECOND = datetime.fromisoformat("2025-03-14 16:30")
CELLS = [[FIRST, "P-1", 1234.5, 4.125, 2.1], [SECOND, "P-1", 1200, 4.2], [FIRST, "P-2", 80, 3, 1.5]]


def with_times(first, second):
    return SPANISH.replace("01/03/2025 08:00", first).replace("14/03/2025 16:30", second)


FORMS = {
    "spanish": SPANISH,
    **{name: SPANISH.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "tabs and returns": SPANISH.replace(";", "\t").replace("\n", "\r\n"),
    "a title": "sep=;\nCaudal de marzo\nPlanta;Norte\n\n" + SPANISH,
    "empty rows and columns": ";" + SPANISH.replace(";", ";;").replace("\n", "\n;;;\n;"),
    "any case": SPANISH.replace("Presión de descarga (bar)", " PRESION_DESCARGA  [Bar]"),
    "any order": "\n".join([SPANISH.splitlines()[0], *reversed(SPANISH.splitlines()[1:])]),
    "two files joined": SPANISH + SPANISH,
    "a total": SPANISH + "Total;;2.514,5;;",
    "spaced thousands": SPANISH.replace("1.2", "1\xa02"),
    "english thousands": CLEAN.replace("1234.5", '"1,234.5"').replace("1200", '"1,200"'),
    "units in the cells": SPANISH.replace("4,2;", "4,2 bar;"),
    "bare units": CLEAN.replace(" [m3/h]", "_m3_h").replace(" [bar]", " in bar"),
    "a row of units": SPANISH.replace(
        SPANISH.splitlines()[0],
        "Fecha;Equipo;Caudal;Presión de descarga;Vibración DE-H\n-;;m³/h;(bar);[mm/s]",
    ),
    "date and time apart": with_times("01/03/2025;8:00", "14/03/2025;4:30 p. m.").replace(
        "Fecha", "Fecha;Hora"
    ),
    "month first": with_times("3/1/25 8:00 AM", "3/14/25 4:30 PM"),
    "english months": with_times("01-Mar-2025 08:00:00", "Friday, March 14th, 2025 4:30 PM"),
    "spanish months": with_times("1 de marzo de 2025 08:00", "14-mar.-25 16:30"),
    "spreadsheet days": with_times("45717,333333", "45730,6875"),
    "unix times": with_times("1740834000", "1741987800000"),
    "a zone in the header": with_times("2025-03-01 13:00", "2025-03-14 21:30").replace(
        "Fecha", "Fecha (UTC)"
    ),
    "assets in the headers": """time,P-1.Flow [m3/h],P-1: discharge pressure [bar],\
P-1 vibration DE-H [mm/s],Caudal P-2 [m3/h],p-2/discharge pressure [bar],P-2_DE-H vibration [mm/s]
2025-03-01 08:00,1234.5,4.125,2.1,80,3,1.5
2025-03-14 16:30,1200,4.2,,,,""",
    "long": """Tag,Timestamp,Value,Units,Quality
P-1.flow,2025-03-01 08:00,1234.5,m3/h,Good
P-1.flow,2025-03-14 16:30,20000,L/min,Good
P-1.flow,2025-03-15 16:30,0,m3/h,Bad
P-1.discharge pressure,2025-03-01 08:00,4.125,bar,Good
P-1.discharge pressure,2025-03-14 16:30,4.2,bar,Good
P-1.vibration DE-H,2025-03-01 08:00,2.1,mm/s,Good
P-1.vibration DE-H,2025-03-14 16:30,I/O Timeout,mm/s,Good
P-2.flow,2025-03-01 08:00,80,m3/h,Good
P-2.discharge pressure,2025-03-01 08:00,3,bar,Good
P-2.vibration DE-H,2025-03-01 08:00,1.5,mm/s,Good""",
}


@pytest.fixture(autouse=True)
def pumps(plant):
    plant.load("assets", "tag,site,time zone\nP-1,Norte,America/Bogota\nP-2,Norte,")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("rows_at_once", [1, 1000])
def test_each_form_gives_the_clean_file(plant, monkeypatch, form, rows_at_once):
    monkeypatch.setattr(table, "_CHUNK_CELLS", rows_at_once)
    assert plant.load("readings", FORMS[form]).added == 8
    assert plant.text("readings") == CLEAN


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, *CELLS],
        [[None, *row] for row in [["Ronda de marzo"], [], HEADER, [], *CELLS]],
        [["Fecha", "Hora", *HEADER[1:]], *([at.date(), at.time(), *rest] for at, *rest in CELLS)],
        # Numbers that were typed as text do not change what the true ones mean.
        [HEADER, CELLS[0], ["14/03/2025 16:30", "P-1", "1.200", "4,2"], CELLS[2]],
    ],
)
def test_each_workbook_gives_the_clean_file(plant, ending, rows):
    plant.load("readings", workbook(ending, Notas=[["Sin novedad"]], Datos=rows))
    assert plant.text("readings") == CLEAN


def test_the_usual_spanish_headers_need_no_mapping(plant):
    plant.load(
        "readings",
        "Fecha;Equipo;Caudal (m³/h);Presión de succión (bar);Presión de descarga (bar);"
        "Potencia (kW);Corriente (A);Velocidad (rpm);Temperatura del líquido (°C);"
        "Vibración DE-H (mm/s);Temperatura de rodamiento DE (°C)\n"
        "31/01/2025;P-1;70;-0,2;5;15;27;2.950;20;2;55",
    )
    assert plant.text("readings").splitlines() == [
        "time,asset,flow [m3/h],suction pressure [bar],discharge pressure [bar],power [kW],"
        "current [A],speed [rpm],vibration DE-H [mm/s],bearing temperature DE [C],"
        "liquid temperature [C]",
        "2025-01-31T00:00:00-05:00,P-1,70,-0.2,5,15,27,2950,2,55,20",
    ]


def test_a_spanish_register_with_a_row_of_units(plant):
    rows = [
        ["Código", "Nombre", "Tipo", "Criticidad", "Nº de serie", "Potencia del motor", "Variador"],
        [None, None, None, None, None, "CV"],
        [101, "Bomba 1", "Bomba", "Alta", "0042", 25, "Sí"],
        ["V", "=válvula", "Válvula", "baja", 7.25, "N/A"],
    ]
    content = workbook("ods", Equipos=rows)
    assert "counted as missing: 1 (N/A)" in " ".join(plant.load("assets", content).warnings)
    pump = plant.asset("101")
    valve = plant.asset("V")
    assert (pump.criticality, pump.serial_number, pump.variable_speed) == ("high", "0042", True)
    assert pump.motor_power_w == pytest.approx(18_387.5, abs=0.1)
    assert (valve.type, valve.name, valve.serial_number) == ("valve", "=válvula", "7.25")


def test_a_first_row_that_looks_like_units_is_still_data(plant):
    plant.load("assets", "tag,name\nA,m")
    assert plant.asset("A").name == "m"


@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_historians_words_are_missing_values_and_are_counted(plant, as_workbook):
    words = ["Bad", "I/O Timeout", "#N/A", "#N/A", "---", 7]
    rows = [["time", "current"], *([f"2025-01-0{n + 1}", word] for n, word in enumerate(words))]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    outcome = plant.load("readings", workbook("xlsx", A=rows) if as_workbook else text, asset="P-1")
    assert outcome.added == 1
    assert outcome.warnings == [
        "Column “current”: values counted as missing: 5 (#N/A, Bad, I/O Timeout, ---)."
    ]


def test_a_date_that_is_merged_down_its_rows_holds_for_each(plant):
    book = openpyxl.Workbook()
    for row in (
        ["Día", "Hora", "Corriente"],
        [date(2025, 1, 2), time(6), 20],
        [None, time(18), 21],
    ):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(output := io.BytesIO())
    plant.load("readings", output.getvalue(), asset="P-1")
    assert [row["time"][:13] for row in plant.rows("readings")] == [
        "2025-01-02T06",
        "2025-01-02T18",
    ]


def test_a_long_tables_own_tags_are_mapped(plant):
    content = "tag;time;value\nFT101;2025-01-01;20\nXX9;2025-01-01;on"
    with pytest.raises(RefusedError, match="tag “FT101” is not known"):
        plant.try_load("readings", content)
    outcome = plant.load("readings", content, mapping={"FT101": "P-2: flow [L/s]"})
    assert outcome.warnings == ["Tags left out, as they were not mapped: XX9."]
    assert [(row["asset"], row["flow [m3/h]"]) for row in plant.rows("readings")] == [("P-2", "72")]


class TestAmbiguity:
    @pytest.mark.parametrize(
        ("row", "remedy", "settled", "expected"),
        [
            ("03/04/2025;5", "date_order", Conventions(None, "mdy"), ("2025-03-04", "5")),
            ("2025-01-01;1,234", "decimal_mark", Conventions(","), ("2025-01-01", "1.234")),
            ("2025-01-01;1,234", "decimal_mark", Conventions("."), ("2025-01-01", "1234")),
        ],
    )
    def test_it_is_asked_and_an_option_settles_it(self, plant, row, remedy, settled, expected):
        content = f"time;current\n{row}"
        assert plant.try_load("readings", content, asset="P-1").remedies == [remedy]
        plant.load("readings", content, asset="P-1", conventions=settled)
        [found] = plant.rows("readings")
        assert (found["time"][:10], found["current [A]"]) == expected

    def test_a_header_can_give_the_order_of_a_date(self, plant):
        plant.load("readings", "Fecha (dd/mm/aaaa);Corriente\n03/04/2025;5", asset="P-1")
        assert plant.rows("readings")[0]["time"].startswith("2025-04-03")

    def test_a_point_among_semicolons_is_not_read_without_a_word(self, plant):
        outcome = plant.load("readings", "time;speed\n2025-01-01;1.450", asset="P-1")
        assert "read as the decimal mark" in outcome.warnings[0]

    @pytest.mark.parametrize(
        ("choice", "clocks", "offsets"),
        [
            ("in-order", ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"], "222111"),
            ("first", ["02:30"], "2"),
            ("second", ["02:30"], "1"),
        ],
    )
    def test_the_repeated_hour(self, plant, choice, clocks, offsets):
        plant.load("assets", "tag,site,time zone\nM,Madrid,Europe/Madrid")
        content = "time,current\n" + "\n".join(f"2025-10-26 {t},{n}" for n, t in enumerate(clocks))
        assert plant.try_load("readings", content, asset="M").remedies == ["repeated_hour"]
        plant.load("readings", content, asset="M", repeated_hour=choice)
        assert [row["time"][11:] for row in plant.rows("readings")] == [
            f"{clock}:00+0{offset}:00" for clock, offset in zip(clocks, offsets, strict=True)
        ]

    def test_rows_that_run_backwards_cannot_settle_the_repeated_hour(self, plant):
        content = "time [Europe/Madrid],current\n2025-10-26 03:00,1\n2025-10-26 02:30,2"
        outcome = plant.try_load("readings", content, asset="P-1", repeated_hour="in-order")
        assert "not in order" in outcome.problems[0].message

    def test_two_sheets_of_data(self, plant):
        content = workbook("xlsx", Enero=[HEADER, CELLS[0]], Febrero=[HEADER, CELLS[2]])
        with pytest.raises(RefusedError, match="Enero, Febrero") as refusal:
            plant.try_load("readings", content)
        assert refusal.value.field == "sheet"
        plant.load("readings", content, sheet="febrero")
        assert [row["asset"] for row in plant.rows("readings")] == ["P-2"]


@pytest.mark.parametrize(
    ("header", "value", "fitting"),
    [
        ("discharge pressure [bar]", 450, "kPa"),
        ("discharge pressure [kPa]", 4.5, "bar"),
        ("bearing temperature [C]", 140, "°F"),
        ("flow [m3/h]", 1200, "L/min"),
        ("power [kW]", 15_000, "W"),
    ],
)
def test_values_that_do_not_fit_their_unit_are_pointed_out(plant, header, value, fitting):
    plant.load("assets", "tag,rated flow [m3/h],motor power [kW]\nP-1,72,18.5")
    [warning] = plant.load("readings", f"time,{header}\n2025-01-01,{value}", asset="P-1").warnings
    assert f"unlikely for P-1. Check the unit. {fitting}" in warning


def test_a_repeated_time_keeps_its_first_value_and_says_so(plant):
    content = "time,current\n2025-01-02,5\n2025-01-01,4\n2025-01-02,6\n2025-01-01,4"
    [warning] = plant.load("readings", content, asset="P-1").warnings
    assert "same time, and were left out: 1, from row 4" in warning
    assert [row["current [A]"] for row in plant.rows("readings")] == ["4", "5"]


def test_a_series_that_is_sorted_in_slices_loses_and_doubles_nothing(plant, monkeypatch):
    monkeypatch.setattr(readings, "_SLICE_VALUES", 100)
    monkeypatch.setattr(table, "_CHUNK_CELLS", 500)
    seconds = [n * 379 % 1000 for n in range(1500)]
    content = "time,current\n" + "\n".join(f"{1_700_000_000 + n},{n}" for n in seconds)
    assert plant.load("readings", content, asset="P-1").added == 1000
    assert [int(row["current [A]"]) for row in plant.rows("readings")] == list(range(1000))


class TestLimits:
    def refused(self, plant, content, words):
        with pytest.raises(RefusedError, match=words):
            plant.try_load("readings", content, asset="P-1")

    def test_columns(self, plant):
        self.refused(plant, "time," + ",".join(f"current {n}" for n in range(2000)), "2000 columns")

    def test_an_endless_line(self, plant):
        self.refused(plant, "," * 2**21, "million characters")

    def test_bad_rows(self, plant, monkeypatch):
        monkeypatch.setattr(source, "MAX_PROBLEMS", 5)
        self.refused(plant, "time,current\n" + "soon,1\n" * 9, "Too many rows are bad.*Row 2")

    def test_a_workbook_that_unpacks_to_too_much(self, plant, monkeypatch):
        monkeypatch.setattr(grids, "MAX_UNPACKED_MB", 1)
        with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/worksheets/sheet1.xml", b" " * 2**21)
        self.refused(plant, output.getvalue(), "unpacks to over 1 MB")

    def test_a_stray_cell_in_the_far_corner(self, plant):
        book = openpyxl.Workbook()
        book.active["A1"] = "time"
        book.active["XFD1048576"] = 1
        book.save(output := io.BytesIO())
        self.refused(plant, output.getvalue(), "too large to read")

    @pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
    def test_half_a_workbook(self, plant, ending):
        content = workbook(ending, A=[HEADER, *CELLS])
        self.refused(plant, content[: len(content) // 4], "damaged")

    def test_a_web_page_that_is_named_as_a_workbook(self, plant):
        self.refused(plant, "<html><table><tr><td>time", "web page")
