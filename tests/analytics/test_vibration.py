from dataclasses import replace

import numpy as np
import pytest

from analytics.vibration.analysis import analyse
from analytics.vibration.envelope import demodulate, demodulate_like
from analytics.vibration.findings import Caveat, Fault
from analytics.vibration.machine import Setup, bearing_orders, estimated_orders, find_shaft_hz
from analytics.vibration.spectrum import amplitude_spectrum, overall_velocity_m_s
from analytics.vibration.waveform import Motion, Waveform, extremes
from assetapp.demo.waveforms import BEARING, VANES, simulate

RATE_HZ = 12_800
TIME_S = np.arange(4 * RATE_HZ) / RATE_HZ
SETUP = Setup(1475, VANES, BEARING, line_hz=50)
MOTORS = [(980, 50), (1475, 50), (1770, 60), (2950, 50), (3540, 60)]  # rpm and Hz


def sine(hz, rms=1.0, time_s=TIME_S):
    return np.sqrt(2) * rms * np.sin(2 * np.pi * hz * time_s + 1)


def noise(rms, count=TIME_S.size):
    return rms * np.random.default_rng(1).standard_normal(count)


def bursts(hz):
    """Noise that is nine times as loud for a tenth of each cycle."""
    return noise(1) * np.where(TIME_S * hz % 1 < 0.1, 9, 1)


def velocities(mm_s_at_hz):
    tones = sum(sine(hz, rms) for hz, rms in mm_s_at_hz.items())
    return Waveform((tones + noise(0.1)) / 1e3, RATE_HZ, Motion.VELOCITY)


def faults(waveform, **known):
    return [finding.fault for finding in analyse(waveform, replace(SETUP, **known)).findings]


@pytest.mark.parametrize("hz", [50.0, 50.06, 50.125])
def test_a_line_has_its_frequency_and_rms_on_a_bin_or_between_two(hz):
    [line] = amplitude_spectrum(sine(hz, 3.0) + noise(0.01) + 9.8, RATE_HZ).lines(49, 51)
    assert (line.frequency_hz, line.amplitude) == pytest.approx((hz, 3.0), abs=0.005)


@pytest.mark.parametrize("seconds", [3, 5.5, 13])
def test_the_whole_spectrum_holds_the_rms_of_noise(seconds):
    spectrum = amplitude_spectrum(noise(2.0, int(seconds * RATE_HZ)), RATE_HZ)
    assert spectrum.rms(0, RATE_HZ) == pytest.approx(2.0, rel=0.02)


def test_a_calibrator_s_9_81_m_s2_at_159_hz_is_9_81_mm_s():
    waveform = Waveform(sine(1000 / (2 * np.pi), 9.81), RATE_HZ)
    assert overall_velocity_m_s(waveform) == pytest.approx(9.81e-3, rel=1e-3)


def test_integration_moves_no_line():
    spectrum = amplitude_spectrum(sine(8.1, 2 * np.pi * 8.1)[: RATE_HZ * 2], RATE_HZ).integrated()
    line = spectrum.line_at(8.1)
    assert (line.frequency_hz, line.amplitude) == pytest.approx((8.1, 1.0), abs=0.002)


def test_the_level_takes_in_10_to_1000_hz_only():
    waveform = velocities({5: 20, 12: 3, 990: 4, 1100: 20})
    assert overall_velocity_m_s(waveform) == pytest.approx(5e-3, rel=1e-3)
    assert overall_velocity_m_s(replace(waveform, calibrated=False)) is None
    assert overall_velocity_m_s(replace(waveform, samples=waveform.samples[:1000])) is None


def test_crest_factor_and_kurtosis_of_a_sine_and_of_noise():
    tone = Waveform(sine(25) + 9.8, RATE_HZ)
    assert (tone.crest_factor, tone.kurtosis) == pytest.approx((np.sqrt(2), 1.5), rel=1e-3)
    assert Waveform(noise(1), RATE_HZ).kurtosis == pytest.approx(3, abs=0.1)


def test_the_envelope_of_a_modulated_carrier():
    # A peak of 2, modulated by half, swings by 1: 0.707 RMS.
    samples = (1 + 0.5 * np.cos(2 * np.pi * 88 * TIME_S)) * sine(3000, np.sqrt(2)) + noise(0.001)
    envelope = demodulate(Waveform(samples, RATE_HZ), 5000)
    line = envelope.spectrum.lines(10, 500)[0]
    assert (line.frequency_hz, line.amplitude) == pytest.approx((88, 0.707), rel=0.005)


@pytest.mark.parametrize("ring_hz", [1500, 5000])
def test_the_band_follows_the_ringing_and_not_a_single_knock(ring_hz):
    ringing = np.exp(-900 * (TIME_S % (1 / 88))) * sine(ring_hz, 3)
    knock = np.exp(-900 * np.abs(TIME_S - 2)) * sine(3200, 50)
    low_hz, high_hz = demodulate(Waveform(ringing + knock + noise(1), RATE_HZ), 500).band_hz
    assert low_hz < ring_hz < high_hz < low_hz + 3000


def test_an_earlier_recording_is_demodulated_in_the_same_band_if_it_has_it():
    envelope = demodulate(simulate(Fault.OUTER_RACE, 1, impact_g=0.5), 500)
    assert demodulate_like(simulate(None, 2), envelope).band_hz == envelope.band_hz
    assert demodulate_like(simulate(None, 2, rate_hz=2560), envelope) is None


def test_the_published_multiples_of_a_6205():
    """As quoted for the Case Western Reserve University data, with twice the ball spin."""
    orders = bearing_orders(9, 0.3126 * 0.0254, 1.537 * 0.0254)
    found = (orders.bpfi, orders.bpfo, orders.ftf, orders.ball_defect)
    assert found == pytest.approx((5.4152, 3.5848, 0.39828, 4.7135), rel=1e-4)


def test_a_contact_angle_and_an_estimate():
    angled = bearing_orders(10, 0.01, 0.05, 60)  # r = 0.2 × 0.5
    assert (angled.ftf, angled.bpfo, angled.bpfi, angled.bsf) == pytest.approx(
        (0.45, 4.5, 5.5, 2.475)
    )
    rough = estimated_orders(10)
    assert (rough.bpfo, rough.bpfi, rough.bsf, rough.estimated) == (4, 6, None, True)


def test_the_speed_is_taken_from_the_spectrum_and_not_from_mains_hum():
    spectrum = amplitude_spectrum(velocities({48.9: 1, 50: 2}).samples, RATE_HZ)
    assert find_shaft_hz(spectrum, Setup(3000, line_hz=50)) == pytest.approx(48.9, abs=0.01)
    assert find_shaft_hz(spectrum, Setup(2000)) is None


@pytest.mark.parametrize("fault", [None, *(fault for fault in Fault if fault != Fault.IMPACTS)])
def test_each_simulated_fault_is_named_alone_and_a_healthy_pump_has_none(fault):
    for seed in range(10 if fault else 30):
        rpm, line_hz = MOTORS[seed % len(MOTORS)]
        waveform = simulate(fault, seed, speed_rpm=rpm, line_hz=line_hz, duration_s=2)
        stated_rpm = rpm * (0.97 if seed % 2 else 1.03)
        found = faults(waveform, speed_rpm=stated_rpm, line_hz=line_hz)
        assert found == ([fault] if fault else []), seed


def test_a_healthy_pump_has_no_fault_when_little_is_known():
    for seed in range(6):
        waveform = replace(simulate(None, seed, duration_s=2), calibrated=bool(seed % 2))
        assert faults(waveform, vanes=None, bearing=None, line_hz=None) == []
        assert faults(waveform, bearing=estimated_orders(8)) == []


@pytest.mark.parametrize(
    "samples",
    [
        pytest.param(np.round(sine(24.6, 0.2), 3), id="rounding"),
        pytest.param(sine(24.6, 0.2) + sine(3000, 5) + sine(3088.2, 4) + noise(0.1), id="beat"),
        pytest.param(sine(24.6, 0.2) + bursts(123), id="vanes"),
        pytest.param(sine(24.6, 0.2) + bursts(100), id="mains"),
        pytest.param(sine(24.6, 0.2) + noise(1) + np.where(TIME_S == 2, 200, 0), id="knock"),
    ],
)
def test_what_else_shapes_an_envelope_is_not_a_bearing(samples):
    assert faults(Waveform(samples, RATE_HZ)) == []


@pytest.mark.parametrize(
    ("mm_s_at_hz", "known", "expected"),
    [
        ({25: 3.1}, {}, []),
        ({25: 3.3}, {}, [Fault.UNBALANCE]),
        ({25: 3.3}, {"quiet_m_s": 4.2e-3}, []),
        ({25: 3.3}, {"axial": True}, [Fault.MISALIGNMENT]),
        ({25: 1, 50: 1.5}, {}, []),
        ({25: 1, 50: 1.7}, {}, [Fault.MISALIGNMENT]),
        ({25: 1, 50: 4}, {"vanes": 2}, [Fault.VANE_PASS]),
        ({25: 9, 125: 4}, {}, [Fault.UNBALANCE, Fault.VANE_PASS]),
        ({25: 1, 100: 4}, {}, []),  # 4× or twice line frequency
    ],
)
def test_the_shaft_rules_at_their_limits(mm_s_at_hz, known, expected):
    assert faults(velocities(mm_s_at_hz), speed_rpm=1500, **known) == expected


def test_an_inner_race_has_sidebands_one_order_away():
    [finding] = analyse(simulate(Fault.INNER_RACE, 1), SETUP).findings
    orders = [line.frequency_hz * 60 / 1475 for line in finding.sidebands]
    assert orders == pytest.approx([4.415, 6.415], rel=0.01)


@pytest.mark.parametrize(
    ("bearing", "expected"), [(None, Fault.IMPACTS), (estimated_orders(9), Fault.OUTER_RACE)]
)
def test_without_its_diameters_a_damaged_bearing_is_only_possible(bearing, expected):
    [finding] = analyse(simulate(Fault.OUTER_RACE, 1), replace(SETUP, bearing=bearing)).findings
    assert (finding.fault, finding.firm) == (expected, False)


@pytest.mark.parametrize(
    ("recorded", "known", "caveat", "conclusive"),
    [
        ({"duration_s": 0.6}, {}, Caveat.TOO_SHORT, False),
        ({"rate_hz": 400}, {}, Caveat.TOO_SLOW, False),
        ({}, {"speed_rpm": 1100}, Caveat.SPEED_NOT_FOUND, False),
        ({"rate_hz": 1600}, {}, Caveat.PART_OF_BAND, True),
        ({"rate_hz": 2560}, {}, Caveat.TOO_SLOW_FOR_BEARINGS, True),
        ({"rate_hz": 8000}, {}, Caveat.TOO_SLOW_FOR_CAVITATION, True),
        ({"speed_rpm": 2990}, {"speed_rpm": 2990}, Caveat.LINE_ON_HARMONIC, True),
        ({}, {"bearing": bearing_orders(10, 0.01, 0.05)}, Caveat.BEARING_ON_HARMONIC, True),
    ],
)
def test_it_says_what_it_cannot_tell(recorded, known, caveat, conclusive):
    analysis = analyse(simulate(None, 1, **recorded), replace(SETUP, **known))
    assert caveat in analysis.caveats
    assert (analysis.conclusive, analysis.findings) == (conclusive, ())


def test_clipping_is_noticed_but_coarse_rounding_is_not_taken_for_it():
    assert Waveform(np.clip(noise(1), -3, 3), RATE_HZ).clipped
    assert not Waveform(np.round(sine(24.6, 70)), RATE_HZ).clipped


def test_thinning_keeps_every_peak():
    values = noise(1, 100_003)
    values[[17, 50_000, 100_002]] = 50, -60, 70
    kept = extremes(values, 200)
    assert len(kept) <= 200
    assert {17, 50_000, 100_002} <= set(kept.tolist())
