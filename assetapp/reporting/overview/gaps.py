"""The data that a pump lacks, the results that it would give, and where it is entered.

The rules follow `analytics.performance`. They go by what was ever read while the pump ran, so a
single reading that lacks a value is no gap: its result keeps its own note.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from flask import url_for
from sqlmodel import Session

from analytics.arrays import DAY_MS
from analytics.condition.baseline import FULL_SPAN_MS, LEAST_READINGS
from analytics.performance import Note
from analytics.signals import Quantity, Signal
from assetapp.condition.health.condition import Condition
from assetapp.condition.health.waste import Waste
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.web import next_argument
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.fields import ASSET_FIELDS, SITE_FIELDS
from assetapp.plant.assets.tariffs import energy_price
from assetapp.plant.readings import quantities
from assetapp.plant.results.meter import Meter

_LABELS = {field.name: field.label for field in (*ASSET_FIELDS, *SITE_FIELDS)}
_HEAD = _l("head")
_DUTY = _l("duty point")
_EFFICIENCY = _l("efficiency")
_NPSH = _l("cavitation margin (NPSH)")
_ZONES = _l("vibration zones")
_COST = _l("energy cost")
_NO_NOTE = Note(0)


class Datum(NamedTuple):
    """Something that a user can enter, and the address of its form."""

    label: str
    url: str
    role: Role  # the lowest that may enter it


@dataclass(frozen=True)
class Gap:
    """Missing data, and the results that need it."""

    data: list[Datum]  # any one of them closes the gap
    results: list[str]
    replaces: Note = _NO_NOTE  # the notes on a result that would say the same
    assumed: str = ""  # what stands in for the data, if the results are given anyway


def gaps_of(
    session: Session, machine: Machine, condition: Condition, waste: Waste | None, now: datetime
) -> list[Gap]:
    """The gaps in the data of a pump in service. Other assets have none."""
    if not machine.asset.is_pump or machine.asset.retired:
        return []
    finder = _GapFinder(session, machine, condition)
    return [
        *finder.hydraulics(),
        *finder.curves(),
        *finder.drive(),
        *finder.upkeep(session, waste, now),
        *finder.assumptions(),
    ]


def unexplained(notes: int, gaps: list[Gap]) -> int:
    """A result's notes, without those that one of the gaps explains better."""
    for gap in gaps:
        notes &= ~gap.replaces.value
    return notes


class _GapFinder:
    def __init__(self, session: Session, machine: Machine, condition: Condition) -> None:
        self.asset = machine.asset
        self.pump = machine.pump(session)
        self.known = {signal.quantity for signal in condition.values}
        self.outlook = condition.outlook

    def hydraulics(self) -> Iterator[Gap]:
        pump = self.pump
        if Quantity.DISCHARGE_PRESSURE not in self.known:
            data = [self._reading(Quantity.DISCHARGE_PRESSURE)]
            yield Gap(data, [_HEAD, _EFFICIENCY], Note.NO_DISCHARGE)
        if Quantity.SUCTION_PRESSURE not in self.known and pump.suction_level_m is None:
            data = [self._reading(Quantity.SUCTION_PRESSURE), self._field("suction_level_m")]
            yield Gap(data, [_HEAD, _EFFICIENCY, _NPSH], Note.NO_SUCTION)
        if Quantity.FLOW not in self.known and Quantity.CURVE_FLOW not in self.known:
            data = [self._reading(Quantity.FLOW)]
            if not pump.curve.head:
                data.append(self._curve(_("Head curve")))
            yield Gap(data, [_DUTY, _EFFICIENCY, _NPSH], Note.NO_FLOW | Note.NO_VELOCITY_HEAD)
        if not pump.pumps_water and pump.density_kg_m3 is None:
            yield Gap([self._field("density_kg_m3")], [_HEAD, _EFFICIENCY, _NPSH], Note.NO_LIQUID)
        if not pump.pumps_water and pump.vapour_pressure_pa is None:
            yield Gap([self._field("vapour_pressure_pa")], [_NPSH], Note.NO_LIQUID)

    def curves(self) -> Iterator[Gap]:
        pump = self.pump
        if not pump.curve.head:
            yield Gap([self._curve(_("Head curve"))], [_("comparison with the maker's head")])
        if pump.best_flow_m3_s is None:
            data = [self._curve(_("Efficiency curve with its peak")), self._field("best_flow_m3_s")]
            yield Gap(data, [_("operating range")], Note.NO_BEST_FLOW)
        if not pump.curve.npshr:
            yield Gap([self._curve(_("Curve of the NPSH required"))], [_NPSH], Note.NO_NPSHR)
        if data := self._data_for_speed_ratio():
            yield Gap(data, [_("operating range"), _NPSH], Note.NO_SPEED)

    def _data_for_speed_ratio(self) -> list[Datum]:
        """The data that would give the running speed over the curve's. Empty if that is known."""
        pump = self.pump
        has_frequency = Quantity.FREQUENCY in self.known
        if has_frequency and pump.rated_frequency_hz:
            return []
        if Quantity.SPEED in self.known:
            if pump.curve_speed_rpm or pump.rated_speed_rpm:
                return []
            return [self._field("rated_speed_rpm")]
        if not pump.variable_speed:
            return []
        data = [self._reading(Quantity.SPEED)]
        if has_frequency:
            data.append(self._field("rated_frequency_hz"))
        return data

    def drive(self) -> Iterator[Gap]:
        motor = self.pump.motor
        on_mains = not self.pump.variable_speed
        has_power = Quantity.POWER in self.known
        # Behind a variable-speed drive, the current does not give the power.
        has_usable_current = on_mains and Quantity.CURRENT in self.known
        if not (has_power or has_usable_current):
            data = [self._reading(Quantity.POWER)]
            if on_mains:
                data.append(self._reading(Quantity.CURRENT))
            yield Gap(data, [_EFFICIENCY, _COST], Note.NO_POWER)

        has_voltage = motor.voltage_v or Quantity.VOLTAGE in self.known
        has_power_factor = Quantity.POWER_FACTOR in self.known and has_voltage
        if on_mains and not (has_power or has_power_factor):
            # With neither a wattmeter nor a power factor, the nameplate turns current into power.
            nameplate = {
                "motor_power_w": motor.power_w,
                "motor_efficiency": motor.rated_efficiency,
                "rated_current_a": motor.current_a,
            }
            results = [_EFFICIENCY, _COST]
            note = Note.NO_POWER
        else:
            # The input power is known, and the nameplate only gives the losses before the shaft.
            nameplate = {}
            if not on_mains:
                nameplate["motor_power_w"] = motor.power_w
            nameplate["motor_efficiency"] = motor.rated_efficiency
            results = [_("pump efficiency")]
            note = Note.NO_MOTOR_EFFICIENCY
        for name, value in nameplate.items():
            if not value:
                yield Gap([self._field(name)], results, note)

    def upkeep(self, session: Session, waste: Waste | None, now: datetime) -> Iterator[Gap]:
        if Quantity.VIBRATION not in self.known:
            yield Gap([self._reading(Quantity.VIBRATION)], [_ZONES])
        if energy_price(session, self.asset.site, now) is None:
            yield Gap([self._site_field("energy_price_per_kwh")], [_COST])
        meter = Meter(session, self.asset, Quantity.RUN_HOURS, now)
        # An idle pump has no daily use either, however well its counter is read.
        counter_read_twice = meter.counter and meter.first != meter.last
        if meter.daily_use is None and (waste or not counter_read_twice):
            hours = self._inspection(_("Run hours, read on two recent days"))
            yield Gap([hours], [_("dates for plans by run hours"), _("yearly cost of wear")])
        if waste and not self.asset.overhaul_cost:
            yield Gap([self._field("overhaul_cost")], [_("best overhaul date")])
        if not (self.outlook.drifts or self.outlook.outside_duty):
            label = _(
                "At least %(count)s readings, over %(days)s days or more",
                count=LEAST_READINGS,
                days=FULL_SPAN_MS // DAY_MS,
            )
            yield Gap([self._inspection(label)], [_("changes from normal"), _("forecasts")])

    def assumptions(self) -> Iterator[Gap]:
        pump = self.pump
        if pump.altitude_m is None:
            data = [self._site_field("altitude_m")]
            yield Gap(data, [_NPSH], Note.ALTITUDE_ASSUMED, assumed=_("Taken as sea level."))
        has_temperature = (
            pump.liquid_temperature_c is not None or Quantity.LIQUID_TEMPERATURE in self.known
        )
        if pump.pumps_water and not has_temperature:
            data = [self._reading(Quantity.LIQUID_TEMPERATURE), self._field("liquid_temperature_c")]
            yield Gap(data, [_NPSH], Note.TEMPERATURE_ASSUMED, assumed=_("Taken as cold water."))
        yield from self._gauge_assumptions("discharge", [_HEAD])
        if Quantity.SUCTION_PRESSURE in self.known:
            yield from self._gauge_assumptions("suction", [_HEAD, _NPSH])
        if Quantity.VIBRATION in self.known and not pump.motor.power_w:
            yield Gap([self._field("motor_power_w")], [_ZONES], assumed=_("The stricter are used."))

    def _gauge_assumptions(self, side: str, results: list[str]) -> Iterator[Gap]:
        """The gaps about the pressure gauge on the "suction" or the "discharge" side."""
        height = f"{side}_gauge_height_m"
        if getattr(self.pump, height) is None:
            assumed = _("Taken as level with the impeller.")
            yield Gap([self._field(height)], results, Note.GAUGE_HEIGHT_ASSUMED, assumed)
        bore = f"{side}_bore_m"
        if getattr(self.pump, bore) is None:
            assumed = _("The velocity head is left out.")
            yield Gap([self._field(bore)], results, Note.NO_VELOCITY_HEAD, assumed)

    def _reading(self, quantity: Quantity) -> Datum:
        return self._inspection(_("%(what)s (a reading)", what=quantities.label(Signal(quantity))))

    def _inspection(self, label: str) -> Datum:
        # The link is to the usual inspection, as a route's template may not ask for the reading.
        url = url_for("inspecting.inspect", asset_id=self.asset.id, template="")
        return Datum(label, url, Role.TECHNICIAN)

    def _field(self, name: str) -> Datum:
        url = url_for("assets.edit_asset", asset_id=self.asset.id, _anchor=name)
        return Datum(_LABELS[name], url, Role.PLANNER)

    def _curve(self, label: str) -> Datum:
        return Datum(label, url_for("assets.edit_curve", asset_id=self.asset.id), Role.PLANNER)

    def _site_field(self, name: str) -> Datum:
        back = next_argument(url_for("overview.asset", asset_id=self.asset.id))
        url = url_for("assets.edit_site", site_id=self.asset.site_id, next=back, _anchor=name)
        return Datum(_LABELS[name], url, Role.PLANNER)
