"""Which missing datum would give a pump which result, and where it is entered.

It follows `analytics.performance`, and goes by what was ever read while running: one reading that
lacks something is no gap, and keeps its note.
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
from assetapp.core.pages.web import returning_to
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.fields import ASSET_FIELDS, SITE_FIELDS
from assetapp.plant.assets.tariffs import energy_price
from assetapp.plant.readings import quantities
from assetapp.plant.results.meter import Meter

_LABELS = {field.name: field.label for field in (*ASSET_FIELDS, *SITE_FIELDS)}
_HEAD, _DUTY, _EFFICIENCY = _l("head"), _l("duty point"), _l("efficiency")
_NPSH, _ZONES, _COST = _l("cavitation margin (NPSH)"), _l("vibration zones"), _l("energy cost")
_NO_NOTE = Note(0)


class Datum(NamedTuple):
    label: str
    url: str
    role: Role  # the least that may enter it


@dataclass(frozen=True)
class Gap:
    """Any one of `data` fills it. It says what the notes in `replaces` would."""

    data: list[Datum]
    results: list[str]
    replaces: Note = _NO_NOTE
    assumed: str = ""  # what stands in for it, if the results are given anyway


def gaps_of(
    session: Session, machine: Machine, condition: Condition, waste: Waste | None, now: datetime
) -> list[Gap]:
    if not machine.asset.is_pump or machine.asset.retired:
        return []
    survey = _Survey(session, machine, condition)
    return [
        *survey.hydraulics(),
        *survey.curves(),
        *survey.drive(),
        *survey.upkeep(session, waste, now),
        *survey.assumptions(),
    ]


def unexplained(notes: int, gaps: list[Gap]) -> int:
    """A result's notes, less those that a gap says better."""
    for gap in gaps:
        notes &= ~gap.replaces.value
    return notes


class _Survey:
    def __init__(self, session: Session, machine: Machine, condition: Condition) -> None:
        self.asset, self.pump = machine.asset, machine.pump(session)
        self.read = {signal.quantity for signal in condition.values}
        self.outlook = condition.outlook
        self.back = returning_to(url_for("overview.asset", asset_id=self.asset.id))

    def hydraulics(self) -> Iterator[Gap]:
        pump, read = self.pump, self.read
        if Quantity.DISCHARGE_PRESSURE not in read:
            discharge = [self._reading(Quantity.DISCHARGE_PRESSURE)]
            yield Gap(discharge, [_HEAD, _EFFICIENCY], Note.NO_DISCHARGE)
        if Quantity.SUCTION_PRESSURE not in read and pump.suction_level_m is None:
            suction = [self._reading(Quantity.SUCTION_PRESSURE), self._field("suction_level_m")]
            yield Gap(suction, [_HEAD, _EFFICIENCY, _NPSH], Note.NO_SUCTION)
        if not read & {Quantity.FLOW, Quantity.CURVE_FLOW}:
            flow = [self._reading(Quantity.FLOW)]
            flow += [] if pump.curve.head else [self._curve(_("Head curve"))]
            explained = Note.NO_FLOW | Note.NO_VELOCITY_HEAD
            yield Gap(flow, [_DUTY, _EFFICIENCY, _NPSH], explained)
        if not pump.pumps_water and pump.density_kg_m3 is None:
            yield Gap([self._field("density_kg_m3")], [_HEAD, _EFFICIENCY, _NPSH], Note.NO_LIQUID)
        if not pump.pumps_water and pump.vapour_pressure_pa is None:
            yield Gap([self._field("vapour_pressure_pa")], [_NPSH], Note.NO_LIQUID)

    def curves(self) -> Iterator[Gap]:
        pump = self.pump
        if not pump.curve.head:
            yield Gap([self._curve(_("Head curve"))], [_("comparison with the maker's head")])
        if pump.best_flow_m3_s is None:
            peak = [self._curve(_("Efficiency curve with its peak")), self._field("best_flow_m3_s")]
            yield Gap(peak, [_("operating range")], Note.NO_BEST_FLOW)
        if not pump.curve.npshr:
            yield Gap([self._curve(_("Curve of the NPSH required"))], [_NPSH], Note.NO_NPSHR)
        if speed := self._for_speed():
            yield Gap(speed, [_("operating range"), _NPSH], Note.NO_SPEED)

    def drive(self) -> Iterator[Gap]:
        pump, motor, read = self.pump, self.pump.motor, self.read
        metered, on_mains = Quantity.POWER in read, not pump.variable_speed
        if not (metered or (on_mains and Quantity.CURRENT in read)):
            ways = [Quantity.POWER, *[Quantity.CURRENT] * on_mains]
            yield Gap([self._reading(way) for way in ways], [_EFFICIENCY, _COST], Note.NO_POWER)
        # With neither a wattmeter nor a power factor, the nameplate turns current into power.
        by_factor = Quantity.POWER_FACTOR in read and (motor.voltage_v or Quantity.VOLTAGE in read)
        by_nameplate = on_mains and not (metered or by_factor)
        for name, value, needed in (
            ("motor_power_w", motor.power_w, by_nameplate or not on_mains),
            ("motor_efficiency", motor.rated_efficiency, True),
            ("rated_current_a", motor.current_a, by_nameplate),
        ):
            if needed and not value and by_nameplate:
                yield Gap([self._field(name)], [_EFFICIENCY, _COST], Note.NO_POWER)
            elif needed and not value:
                yield Gap([self._field(name)], [_("pump efficiency")], Note.NO_MOTOR_EFFICIENCY)

    def upkeep(self, session: Session, waste: Waste | None, now: datetime) -> Iterator[Gap]:
        if Quantity.VIBRATION not in self.read:
            yield Gap([self._reading(Quantity.VIBRATION)], [_ZONES])
        if energy_price(session, self.asset.site, now) is None:
            yield Gap([self._of_site("energy_price_per_kwh")], [_COST])
        meter = Meter(session, self.asset, Quantity.RUN_HOURS, now)
        # An idle pump has no daily use either, however well its counter is read.
        counted = meter.counter and meter.first != meter.last
        if meter.daily_use is None and (waste or not counted):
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
        pump, read = self.pump, self.read
        if pump.altitude_m is None:
            altitude = [self._of_site("altitude_m")]
            yield Gap(altitude, [_NPSH], Note.ALTITUDE_ASSUMED, _("Taken as sea level."))
        unread = Quantity.LIQUID_TEMPERATURE not in read
        if pump.pumps_water and pump.liquid_temperature_c is None and unread:
            ways = [self._reading(Quantity.LIQUID_TEMPERATURE), self._field("liquid_temperature_c")]
            yield Gap(ways, [_NPSH], Note.TEMPERATURE_ASSUMED, _("Taken as cold water."))
        sides = {"discharge": [_HEAD]}
        if Quantity.SUCTION_PRESSURE in read:
            sides["suction"] = [_HEAD, _NPSH]
        for side, results in sides.items():
            for name, note, assumed in (
                (
                    "gauge_height_m",
                    Note.GAUGE_HEIGHT_ASSUMED,
                    _("Taken as level with the impeller."),
                ),
                ("bore_m", Note.NO_VELOCITY_HEAD, _("The velocity head is left out.")),
            ):
                if getattr(pump, f"{side}_{name}") is None:
                    yield Gap([self._field(f"{side}_{name}")], results, note, assumed)
        if Quantity.VIBRATION in read and not pump.motor.power_w:
            yield Gap([self._field("motor_power_w")], [_ZONES], assumed=_("The stricter are used."))

    def _for_speed(self) -> list[Datum]:
        """What would give the running speed over the curve's, if that is unknown."""
        pump, read = self.pump, self.read
        if Quantity.FREQUENCY in read and pump.rated_frequency_hz:
            return []
        if Quantity.SPEED in read:
            known = pump.curve_speed_rpm or pump.rated_speed_rpm
            return [] if known else [self._field("rated_speed_rpm")]
        if not pump.variable_speed:
            return []
        by_frequency = [self._field("rated_frequency_hz")] * (Quantity.FREQUENCY in read)
        return [self._reading(Quantity.SPEED), *by_frequency]

    def _reading(self, quantity: Quantity) -> Datum:
        return self._inspection(_("%(what)s (a reading)", what=quantities.label(Signal(quantity))))

    def _inspection(self, label: str) -> Datum:
        # The usual inspection, as a route's template may not ask for it.
        url = url_for("overview.inspect", asset_id=self.asset.id, template="")
        return Datum(label, url, Role.TECHNICIAN)

    def _field(self, name: str) -> Datum:
        url = url_for("assets.edit_asset", asset_id=self.asset.id, _anchor=name)
        return Datum(_LABELS[name], url, Role.PLANNER)

    def _curve(self, label: str) -> Datum:
        return Datum(label, url_for("assets.edit_curve", asset_id=self.asset.id), Role.PLANNER)

    def _of_site(self, name: str) -> Datum:
        url = url_for("assets.edit_site", site_id=self.asset.site_id, next=self.back, _anchor=name)
        return Datum(_LABELS[name], url, Role.PLANNER)
