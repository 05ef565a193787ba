import io
import json
import wave
from dataclasses import replace

import numpy as np
import pytest
from scipy.io import wavfile
from sqlmodel import select

from analytics.vibration.analysis import analyse
from analytics.vibration.findings import Caveat, Fault
from analytics.vibration.machine import Setup
from analytics.vibration.waveform import Motion
from assetapp.condition.waveforms import wording
from assetapp.condition.waveforms.files import Description, read_file
from assetapp.condition.waveforms.models import Place, Recording, RecordingContent
from assetapp.core.errors import RefusedError
from assetapp.demo.waveforms import add_waveforms, simulate
from tests.support.common import STAMP

G = 9.80665
# One second of 25 Hz at 2560 Hz. 0.08 g peak is 0.08 × 9806.65 / (2π × 25 × √2) = 3.53 mm/s RMS.
TIME_S = np.arange(2560) / 2560
SINE = np.sin(2 * np.pi * 25 * TIME_S)
NEW = "/assets/1/waveforms/new"
BEARING_6205 = {"balls": "9", "ball_diameter_m": "7.94", "pitch_diameter_m": "39.04"}


def csv(header="time [s],acceleration [g]", row="{t:.6f},{a:.5f}", mark="."):
    rows = (
        row.format(n=n, t=t, ms=1000 * t, a=0.08 * a).replace(".", mark)
        for n, (t, a) in enumerate(zip(TIME_S, SINE, strict=True))
    )
    return "\n".join([header, *rows])


def pcm(width, *channels):
    """Written without SciPy, which reads it."""
    counts = np.round(np.column_stack(channels) * 2 ** (8 * width - 1)).astype(int).ravel()
    signed = width > 1
    bias = 0 if signed else 128
    output = io.BytesIO()
    with wave.open(output, "wb") as file:
        file.setparams((len(channels), width, 2560, 0, "NONE", ""))
        file.writeframes(
            b"".join(int(count + bias).to_bytes(width, "little", signed=signed) for count in counts)
        )
    return output.getvalue()


def float_wav(samples, rate_hz=2560):
    output = io.BytesIO()
    wavfile.write(output, rate_hz, np.float32(samples))
    return output.getvalue()


def read(content, **said):
    content = content.encode() if isinstance(content, str) else content
    return read_file("test", content, Description(**said)).waveform


def short(value):
    return value[:24] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (csv(), {}),
        (csv().encode("utf-16"), {}),
        (csv().replace("\n", "\r\n").encode("utf-8-sig"), {"unit": "g", "rate_hz": 2560}),
        (csv("Zeit (ms);Beschleunigung (g)", "{ms:.3f};{a:.5f}", ","), {}),
        (csv("Pump 1\nSerial,123\n\ntime,x\nms,g", "{ms:.3f},{a:.5f},"), {}),
        (csv("time_ms\taccel_g", "{ms:.3f}\t{a:.3e}"), {}),
        (csv('"t","a [g]"', '"{t:.6f}","{a:.5f}"', ","), {}),
        (csv("# time [s] a [g]", "  {t:.6f}   {a:.5f}"), {}),
        (csv("", "{t:.4f},{a:.5f}"), {"unit": "g"}),
        (csv("", "{ms:.3f},{a:.5f}"), {"unit": "g", "rate_hz": 2560}),
        (csv("", "{a:.5f}"), {"unit": "g", "rate_hz": 2560}),
        (csv("", "{a:.5f}", ","), {"unit": "g", "rate_hz": 2560}),
        (csv("Time waveform [g]", "{a:.5f}", ","), {"rate_hz": 2560}),
        (csv("time [s],a [g],remark\ns,-,-", "{t:.6f},{a:.5f},ok"), {}),
        (csv("sample,g", "{n},{a:.5f}"), {"rate_hz": 2560}),
        (csv(",time,x [g],y [g]", "{n},{t:.6f},0,{a:.5f}"), {"channel": 2}),
    ],
    ids=short,
)
def test_a_csv_file_as_meters_and_spreadsheets_write_it(content, said):
    waveform = read(content, **said)
    assert waveform.rate_hz == pytest.approx(2560, rel=1e-4)
    assert waveform.samples == pytest.approx(0.08 * G * SINE, abs=1e-4)


def test_the_unit_says_whether_it_is_velocity():
    waveform = read(csv("time,v [in/s]"))
    assert (waveform.motion, waveform.peak) == (Motion.VELOCITY, pytest.approx(0.08 * 0.0254))


@pytest.mark.parametrize("width", [1, 2, 3, 4, "float"])
def test_a_wav_file_of_any_depth_has_the_same_scale(width):
    content = float_wav(SINE / 2) if width == "float" else pcm(width, SINE / 2)
    waveform = read(content, unit="m/s2", scale=10)
    assert (waveform.rate_hz, waveform.calibrated) == (2560, True)
    assert waveform.samples == pytest.approx(5 * SINE, abs=0.04 if width == 1 else 2e-4)


def test_a_channel_of_a_wav_file_with_no_scale():
    waveform = read(pcm(3, SINE / 2, SINE / 4), channel=2)
    assert (waveform.calibrated, waveform.peak) == (False, pytest.approx(0.25))


def with_row(number, *texts):
    lines = csv().split("\n")
    lines[number - 1 : number] = texts
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "said", "field", "cause"),
    [
        ("", {}, "file", "empty"),
        ("tag,name\nP-1,Pump", {}, "file", "No rows of numbers"),
        (b"PK\x03\x04", {}, "file", "workbook"),
        (csv()[:500], {}, "file", "needs 256"),
        ("1\n" * 3_000_001, {}, "file", "over 1,500,000 rows"),
        (bytes(20 * 2**20 + 1), {}, "file", "over 20 MB"),
        (with_row(1281), {}, "file", "uneven, most of all at row 1281"),
        (with_row(9, "0.002734,n/a"), {}, "file", "Row 9: “n/a” is not a number"),
        (with_row(2, "NaN,0"), {}, "file", "Row 2: “NaN” is not a number"),
        (csv("g", "{a:.5f}") + "\n\n0", {"rate_hz": 2560}, "file", "Row 2563: The row before"),
        (with_row(9, "0.002734,"), {}, "file", "Row 9: A value is missing"),
        (with_row(9, "0.002734,0,07"), {}, "file", "Row 9: It has more values"),
        (csv("Frequency [Hz],a [g]"), {}, "file", "spectrum"),
        (csv("time,a [V]"), {"unit": "g"}, "file", "“a [V]” does not fit"),
        (csv("time [min],a [g]"), {}, "file", "“time [min]” does not fit"),
        (csv("time", "{t:.6f}"), {"unit": "g"}, "file", "no column of samples"),
        (csv(row="{t:.6f},1"), {}, "file", "Every sample is the same"),
        (csv(row="{t:.6f},{a:.5f}e300"), {}, "file", "too large"),
        (csv(row="{t:.6f},{a:.5f}e6"), {}, "unit", "cannot be right"),
        (csv("time,a"), {}, "unit", "does not name its unit"),
        (csv(), {"unit": "mm/s"}, "unit", "it is in g"),
        (csv(), {"rate_hz": 5120}, "rate_hz", "sampled at 2,560 Hz"),
        (csv("g", "{a:.5f}"), {}, "rate_hz", "no time column"),
        (csv("time,g", "{ms:.3f},{a:.5f}"), {}, "rate_hz", "not in seconds"),
        (csv(), {"scale": 2}, "scale", "WAV files only"),
        (pcm(2, SINE / 2, SINE / 2), {}, "channel", "2 channels"),
        (pcm(2, SINE / 2), {"channel": 2}, "channel", "last channel is 1"),
        (pcm(2, SINE / 2), {"scale": 2}, "unit", "Choose the unit"),
        (pcm(2, SINE / 2)[:3000], {}, "file", "cut short"),
        (b"RIFF\x04\0\0\0WAVE", {}, "file", "damaged"),
        (float_wav([*SINE, np.nan]), {}, "file", "not numbers"),
    ],
    ids=short,
)
def test_a_bad_file_is_refused_with_its_cause(content, said, field, cause):
    with pytest.raises(RefusedError) as refusal:
        read(content, **said)
    assert cause in str(refusal.value)
    assert refusal.value.field == field


@pytest.fixture
def technician(plant, sign_in):
    plant.load("assets", "tag,site,rated speed [rpm],rated frequency [Hz]\nP-1,Works,1480,50")
    return sign_in("technician")


def upload(visitor, content, name="pump.csv", **typed):
    content = content.encode() if isinstance(content, str) else content
    return visitor.submit(NEW, **{"place": "DE-H", "file": (io.BytesIO(content), name)} | typed)


def simulated_wav(fault, seed=1):
    return float_wav(simulate(fault, seed, duration_s=2).samples / 100, 12_800)


def diagnosis(page):
    return " ".join(page.html.select_one("#diagnosis").get_text(" ").split())


def figures(page):
    return [json.loads(chart["data-figure"]) for chart in page.html.select("[data-figure]")]


def stored(session):
    session.rollback()
    return [
        len(session.exec(select(model)).all()) for model in (Place, Recording, RecordingContent)
    ]


def test_an_upload_shows_its_level_and_zone_and_can_be_downloaded(technician, sign_in):
    page = upload(technician, csv(), "meter/<b>é.csv")
    assert "3.53 mm/s Zone B" in page.text
    assert "1,500 rpm From the spectrum" in page.text
    assert diagnosis(page).startswith("Unbalance Likely 3.53 mm/s at 25.0 Hz (1×)")
    viewer = sign_in("viewer")
    assert "3.53 mm/s Zone B 1,480 rpm <b>é.csv" in viewer.open("/assets/1/waveforms").text
    assert "Remove" not in viewer.open(page.path).text
    assert viewer.client.get(f"{page.path}/original").text == csv()


def test_the_speed_starts_as_the_last_one_read_while_running(technician, plant):
    def suggested():
        return technician.open(NEW).html.select_one("#speed_rpm")["value"]

    assert suggested() == "1480"
    plant.load("readings", "asset,time,speed\nP-1,2026-01-01,1320\nP-1,2026-01-02,0")
    assert suggested() == "1480"
    plant.load("readings", "asset,time,speed\nP-1,2026-01-03,1350")
    assert suggested() == "1350"


def test_describing_the_bearing_names_the_fault_and_serves_its_other_directions(technician):
    page = upload(technician, simulated_wav(Fault.INNER_RACE))
    assert diagnosis(page).startswith("Repeating impacts")
    assert "No zone" in page.text
    page = technician.submit(f"{page.path}/place", vanes="5", **BEARING_6205)
    assert diagnosis(page).startswith("Bearing damage: inner race Likely")
    assert "expected at 133 Hz" in diagnosis(page)  # 5.415 × 1475 / 60

    assert "BPFI Inner race" in upload(technician, simulated_wav(None, 2), place="de v").text
    elsewhere = upload(technician, simulated_wav(None, 3), place="NDE-H").text
    assert ("BPFI" in elsewhere, "VP Vane pass 123 Hz" in elsewhere) == (False, True)


def test_an_impossible_bearing_is_refused(technician, session):
    form = technician.open(f"{upload(technician, csv()).path}/place")
    for typed, field in [
        ({"pitch_diameter_m": ""}, "pitch_diameter_m"),
        ({"balls": ""}, "balls"),
        ({"balls": "18"}, "ball_diameter_m"),
    ]:
        assert technician.submit(form, **BEARING_6205 | typed).error_at(field)
    assert session.get(Place, 1).ball_diameter_m is None


def test_a_refused_upload_saves_nothing(technician, session):
    assert "Row 9" in upload(technician, with_row(9, "x")).error_at("file")
    assert "future" in upload(technician, csv(), taken_at="2199-01-01T00:00").error_at("taken_at")
    assert stored(session) == [0, 0, 0]
    upload(technician, csv())
    assert "already here" in upload(technician, csv(), place="DE-V").error_at("file")
    assert stored(session) == [1, 1, 1]


def test_a_wrong_speed_gives_no_comfort_and_can_be_mended(technician):
    page = upload(technician, simulated_wav(None), unit="m/s2", scale="100", speed_rpm="1100")
    assert diagnosis(page).startswith("Cannot tell")
    page = technician.submit(f"{page.path}/edit", speed_rpm="1480", place="NDE-H")
    assert diagnosis(page).startswith("No fault pattern The bearing is not described")
    assert "Vibration at NDE-H" in page.text


def test_an_edit_keeps_the_seconds_unless_it_changes_the_time(technician, session):
    path = upload(technician, csv(), taken_at="2026-01-05T08:00:42").path
    for typed, second in [({"note": "Warm"}, 42), ({"taken_at": "2026-01-05T08:01"}, 0)]:
        technician.submit(f"{path}/edit", **typed)
        session.rollback()
        assert session.get(Recording, 1).taken_at.second == second


def test_only_its_author_or_a_planner_changes_a_recording(technician, sign_in, session):
    planner = sign_in("planner")
    upload(planner, csv())
    assert technician.press("/waveforms/1/remove").status == 403
    assert technician.open("/waveforms/1/edit").status == 403
    upload(technician, simulated_wav(None, 1))
    upload(technician, simulated_wav(None, 2))
    technician.press("/waveforms/2/remove")
    planner.press("/waveforms/3/remove")
    assert stored(session) == [1, 1, 1]


def test_the_demo_s_damaged_bearing_is_compared_with_its_healthy_past(technician, plant):
    add_waveforms(plant.session, plant.asset("P-1"), STAMP)
    page = technician.open("/waveforms/2")
    assert "Simulated" in page.text
    assert "Pattern Bearing damage: outer race No fault pattern" in page.text
    spectrum, envelope, *_others = figures(page)
    assert [len(trace["x"]) <= 2000 for trace in envelope["data"]] == [True, True]
    labels = spectrum["layout"]["annotations"] + envelope["layout"]["annotations"]
    marks = {label["text"]: label["x"] for label in labels}
    expected_hz = [24.67, 246.7, 88.4]  # 1480 rpm times 1, 10 and 3.585
    assert [marks["1×"], marks["2VP"], marks["BPFO, 2LF"]] == pytest.approx(expected_hz, rel=1e-3)
    assert len(figures(technician.open("/waveforms/2?against="))[0]["data"]) == 1


def test_every_fault_and_caveat_has_its_words(technician):
    assert set(wording.FAULTS) == set(wording.CHECKS) == set(Fault)
    everything = replace(analyse(simulate(None, 1), Setup(1475)), caveats=tuple(Caveat))
    assert len(set(wording.caveats(everything))) == len(Caveat)
    page = upload(technician, simulated_wav(Fault.CAVITATION), unit="m/s2", scale="100")
    assert diagnosis(page).startswith("Cavitation Possible Random noise of 1.")
