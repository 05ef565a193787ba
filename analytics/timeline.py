"""One asset's channels on a common time axis, and when it was running."""

from collections.abc import Mapping
from copy import copy
from functools import cached_property

import numpy as np

from analytics.arrays import HOUR_MS, MINUTE_MS, Bools, Floats, Ints, first_known, ratio
from analytics.pump import Pump
from analytics.signals import COUNTERS, Quantity, Signal, is_impossible

# Readings this close in time count as taken together.
JOIN_TOLERANCE_MS = 5 * MINUTE_MS
# For this long after a stop, inrush current and filling pipes are no fault.
SETTLING_MS = MINUTE_MS
# Whether an asset has one of these instruments decides how all its readings are taken.
DECISIVE = (Quantity.SPEED, Quantity.LEVEL, Quantity.POWER)
# A pump counts as starting and stopping if it was stopped in any of this many latest rows.
_CYCLING_ROWS = 50
_AVERAGED_OVER_PHASES = (Quantity.CURRENT, Quantity.VOLTAGE)

# Above these, a pump is running. The shares are of its rating or its best-efficiency flow. They are
# low enough for a pump turned down on a drive, and high enough for a meter's zero error.
_RUNNING_POWER_SHARE = 0.02
_RUNNING_CURRENT_SHARE = 0.05
_RUNNING_FLOW_SHARE = 0.02
_RUNNING_SPEED_RPM = 60
_RUNNING_FREQUENCY_HZ = 2
_RUNNING_VIBRATION_M_S = 0.15e-3
_RUNNING_PRESSURE_RISE_PA = 10e3
# The ratings that stand in for a motor's unknown ones.
_SMALL_MOTOR_W = 1000
_SMALL_MOTOR_A = 2
# Signs of running that are strong enough to overrule an electrical reading.
_CLEAR_FLOW_SHARE = 0.2
_CLEAR_VIBRATION_M_S = 1e-3
_STRONG_VIBRATION_M_S = 2e-3
# A channel's verdict is a float, so that NaN can mean that it has none.
_YES = 1.0
_NO = 0.0


class Timeline:
    """A table with a row for every instant at which any channel was read.

    `channels` gives each signal's times, in order, and its values. A row may borrow a reading from
    a row near by; without `look_ahead`, it borrows only from the past.

    Attributes:
        time_ms: The time of each row.
        read: Each channel's own readings, with NaN between them and in place of impossible values.
        impossible: The rows from which an impossible value was taken out.
        stopped: The rows at which the pump was stopped.
        running: The rows at which it was running. A row with only a counter's reading is not one.
    """

    def __init__(
        self, channels: Mapping[Signal, tuple[Ints, Floats]], pump: Pump, *, look_ahead: bool = True
    ) -> None:
        self._look_ahead = look_ahead
        self.time_ms: Ints = _distinct_times_ms([time_ms for time_ms, _ in channels.values()])
        self.read: dict[Signal, Floats] = {}
        self.impossible: Bools = np.zeros(self.time_ms.size, dtype=bool)
        self._impossible_values: dict[Signal, Floats] = {}
        self._joined: dict[Quantity, Floats] = {}
        for signal, (time_ms, values) in sorted(channels.items()):
            self._add_channel(signal, time_ms, values)

        self.stopped = self._find_stopped(pump)
        # A counter says nothing of the moment at which it is read.
        measured = [
            column for signal, column in self.read.items() if signal.quantity not in COUNTERS
        ]
        anything_read = self._any_known(measured) | self.impossible
        self.running: Bools = anything_read & ~self.stopped

    def unknown(self) -> Floats:
        """A new column of NaN."""
        return np.full(self.time_ms.size, np.nan)

    def has(self, quantity: Quantity) -> bool:
        """Whether the asset has a channel for a `DECISIVE` quantity, even with no reading here."""
        return any(signal.quantity == quantity for signal in self.read)

    def without(self, doubted: Mapping[Signal, Bools]) -> "Timeline":
        """A copy without some readings. The rows stay running or stopped as they were.

        `doubted` marks, for each signal, the rows whose readings are not to be trusted.
        """
        timeline = copy(self)
        timeline.read = dict(self.read)
        for signal, rows in doubted.items():
            timeline.read[signal] = np.where(rows, np.nan, self.read[signal])
        timeline._joined = {}
        return timeline

    def impossible_values(self, signal: Signal) -> Floats:
        """The signal's values that were taken out of `read`, with NaN in all other rows."""
        if signal in self._impossible_values:
            return self._impossible_values[signal]
        return self.unknown()

    def was_read(self, *quantities: Quantity) -> Bools:
        """The rows at which any of the quantities was read, and not merely borrowed."""
        columns = [column for quantity in quantities for column in self._columns(quantity)]
        return self._any_known(columns)

    def phases(self, quantity: Quantity) -> list[Floats]:
        """A column like that of `joined` for each named place, such as L1, L2 and L3."""
        return [
            self._nearest(column, self.running)
            for signal, column in self.read.items()
            if signal.quantity == quantity and signal.place
        ]

    def joined(self, quantity: Quantity) -> Floats:
        """At each running row, the nearest running reading within the join tolerance.

        Current and voltage are the mean of their phases. Any other quantity that is measured in
        several places takes the first place, in the order of their names, that has a reading.
        """
        if quantity not in self._joined:
            self._joined[quantity] = self._join(quantity, self.running)
        return self._joined[quantity]

    @cached_property
    def steady(self) -> Bools:
        """The running rows that are more than `SETTLING_MS` after the last stopped one."""
        last_stopped_ms = np.maximum.accumulate(np.where(self.stopped, self.time_ms, -np.inf))
        return self.running & (self.time_ms - last_stopped_ms > SETTLING_MS)

    @cached_property
    def maybe_part_stopped(self) -> Bools:
        """The rows that may be a logger's means over a time that includes a stop.

        These are rows up to an hour apart, of a pump that has lately started and stopped.
        """
        stops_so_far = np.cumsum(self.stopped)
        stops_earlier = np.r_[np.zeros(_CYCLING_ROWS), stops_so_far][: stops_so_far.size]
        cycling = stops_so_far > stops_earlier
        gap_ms = np.diff(self.time_ms, prepend=self.time_ms[:1])
        return np.asarray(cycling & (gap_ms > JOIN_TOLERANCE_MS) & (gap_ms <= HOUR_MS))

    def _add_channel(self, signal: Signal, time_ms: Ints, values: Floats) -> None:
        column = self.unknown()
        column[np.searchsorted(self.time_ms, time_ms)] = values
        impossible = is_impossible(signal.quantity, column)
        if impossible.any():
            self.impossible |= impossible
            self._impossible_values[signal] = np.where(impossible, column, np.nan)
        self.read[signal] = np.where(impossible, np.nan, column)

    def _columns(self, quantity: Quantity) -> list[Floats]:
        return [column for signal, column in self.read.items() if signal.quantity == quantity]

    def _any_known(self, columns: list[Floats]) -> Bools:
        return ~np.isnan(first_known(self.unknown(), *columns))

    def _join(self, quantity: Quantity, rows: Bools) -> Floats:
        columns = [self._nearest(column, rows) for column in self._columns(quantity)]
        if quantity in _AVERAGED_OVER_PHASES and len(columns) > 1:
            phases_read = np.isfinite(columns).sum(axis=0)
            return ratio(np.nansum(columns, axis=0), phases_read)
        return first_known(self.unknown(), *columns)

    def _nearest(self, column: Floats, rows: Bools) -> Floats:
        """The column at `rows` only, with each gap filled from the nearest of those rows."""
        result = np.where(rows, column, np.nan)
        known = ~np.isnan(result)
        # A row with an impossible value must not be patched from its neighbours.
        gaps = rows & ~known & ~self.impossible
        if not (known.any() and gaps.any()):
            return result

        known_ms = self.time_ms[known]
        wanted_ms = self.time_ms[gaps]
        if self._look_ahead:
            midpoints_ms = (known_ms[:-1] + known_ms[1:]) / 2
            nearest = np.searchsorted(midpoints_ms, wanted_ms)
            close = np.abs(wanted_ms - known_ms[nearest]) <= JOIN_TOLERANCE_MS
        else:
            nearest = np.searchsorted(known_ms[1:], wanted_ms)
            age_ms = wanted_ms - known_ms[nearest]
            close = (age_ms > 0) & (age_ms <= JOIN_TOLERANCE_MS)
        result[gaps] = np.where(close, result[known][nearest], np.nan)
        return result

    def _find_stopped(self, pump: Pump) -> Bools:
        """The rows at which the pump was stopped, by the most telling channel that was read."""
        every_row = np.ones(self.time_ms.size, dtype=bool)

        def nearby(quantity: Quantity) -> Floats:
            return self._join(quantity, every_row)

        flow_m3_s = nearby(Quantity.FLOW)
        suction_pa = first_known(nearby(Quantity.SUCTION_PRESSURE), 0.0)
        pressure_rise_pa = nearby(Quantity.DISCHARGE_PRESSURE) - suction_pa
        vibration_m_s = self.unknown()
        for column in self._columns(Quantity.VIBRATION):
            vibration_m_s = np.fmax(vibration_m_s, self._nearest(column, every_row))

        rated_w = pump.motor.power_w or _SMALL_MOTOR_W
        rated_a = pump.motor.current_a or _SMALL_MOTOR_A
        powered = np.fmax(
            _above(nearby(Quantity.POWER), _RUNNING_POWER_SHARE * rated_w),
            _above(nearby(Quantity.CURRENT), _RUNNING_CURRENT_SHARE * rated_a),
        )
        turning = np.fmax(
            _above(nearby(Quantity.SPEED), _RUNNING_SPEED_RPM),
            _above(nearby(Quantity.FREQUENCY), _RUNNING_FREQUENCY_HZ),
        )
        flowing = _above(flow_m3_s, _RUNNING_FLOW_SHARE * (pump.best_flow_m3_s or 0))
        clearly_flows = flow_m3_s > _CLEAR_FLOW_SHARE * (pump.best_flow_m3_s or np.nan)

        # A stop that is only borrowed from a row near by gives way to this row's own readings.
        flow_seen = clearly_flows & self.was_read(Quantity.FLOW)
        shaking_seen = (vibration_m_s > _STRONG_VIBRATION_M_S) & self.was_read(Quantity.VIBRATION)
        motor_read = self.was_read(Quantity.POWER, Quantity.CURRENT, Quantity.SPEED)
        seen_at_work = (flow_seen | shaking_seen) & ~motor_read
        # A header's flow may pass a standby pump, but does not shake it too. So a pump that both
        # delivers and shakes is running, and an ammeter that says otherwise is dead.
        delivers = clearly_flows | ((flowing == _YES) & (turning == _YES))
        delivers_and_shakes = delivers & (vibration_m_s > _CLEAR_VIBRATION_M_S)
        # Power with neither rotation nor flow is a drive on standby.
        on_standby = (turning == _NO) & (flowing != _YES)

        is_running = first_known(
            np.where(seen_at_work | delivers_and_shakes, _YES, np.nan),
            np.where(on_standby, _NO, powered),
            turning,
            flowing,
            # Vibration comes before pressure, which a standby pump gets from the header.
            _above(vibration_m_s, _RUNNING_VIBRATION_M_S),
            _above(pressure_rise_pa, _RUNNING_PRESSURE_RISE_PA),
            # With none of these channels, whoever took a reading found the pump running.
            _YES,
        )
        return np.asarray(is_running == _NO)


def _distinct_times_ms(times_by_channel: list[Ints]) -> Ints:
    """Every time at which any channel was read, once each and in order."""
    # Each channel is in order already, which a stable sort uses and np.unique does not.
    all_ms = np.sort(np.concatenate([np.empty(0, np.int64), *times_by_channel]), kind="stable")
    is_new = np.diff(all_ms, prepend=all_ms[:1] - 1) > 0
    return all_ms[is_new]


def _above(values: Floats, threshold: float) -> Floats:
    """_YES where a value is above the threshold, _NO where it is not, and NaN where unknown."""
    return np.where(np.isnan(values), np.nan, values > threshold)
