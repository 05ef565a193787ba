"""Trying every measure on one pump."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np
from sqlmodel import Session, select

from analytics.arrays import BEGINNING_MS, Floats, first_known, floats
from analytics.energy import measures
from analytics.energy.measures import Futile, Gap, Outcome, Prediction
from analytics.energy.operation import Operation, has_curves
from analytics.energy.profile import Profile, profile_of
from analytics.energy.tariffs import YEAR_S
from analytics.energy.verification import Basis
from analytics.hydraulics import water
from analytics.hydraulics.curves import PumpCurve
from analytics.hydraulics.duty import Unit
from analytics.performance import ASSUMED_WATER_C, Note
from analytics.pump import Pump
from analytics.signals import Quantity
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.state import memory_in, outlook_in
from assetapp.condition.health.waste import waste_of
from assetapp.core.database.bulk import nullable
from assetapp.core.values.times import to_ms
from assetapp.engineering.energy.service import stated_use
from assetapp.engineering.savings import pipework, sampling
from assetapp.engineering.savings.assessment import Assessment, Band, Finding
from assetapp.engineering.savings.models import MeasureKind, Stated
from assetapp.engineering.savings.promises import completions_ms
from assetapp.engineering.systems.layout import Layout
from assetapp.plant.assets.curves import curve_warnings, pump_curve
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, AssetType, CatalogueCurve
from assetapp.plant.results.meter import Meter

MIN_READINGS = 3
# As a share of the power. The methods cannot tell a smaller saving from none.
MIN_SAVING = 0.01
# A data sheet for a speed this close to the motor's is read at the motor's.
_SPEED_TOLERANCE = 0.06


class CataloguePump(NamedTuple):
    name: str
    speed_rpm: float | None
    curve: PumpCurve


Catalogue = Sequence[CataloguePump]


class _RunTime(NamedTuple):
    """How long a pump runs in a year, and whether a user stated that or readings showed it."""

    s_per_year: float | None
    stated: bool


def load_catalogue(session: Session) -> Catalogue:
    """The catalogue's pumps whose curves are complete and consistent."""
    catalogue = []
    for sheet in session.exec(select(CatalogueCurve)):
        curve = pump_curve(sheet)
        if has_curves(curve) and not curve_warnings(sheet):
            catalogue.append(CataloguePump(_name_of(sheet), sheet.speed_rpm, curve))
    return catalogue


def stated_of(session: Session, asset: Asset) -> Stated:
    """What users have stated of a pump, or an empty record that is not stored."""
    stored = session.exec(select(Stated).where(Stated.asset_id == asset.id)).first()
    return stored or Stated(asset_id=asset.id)


def assess(session: Session, asset: Asset, catalogue: Catalogue, now: datetime) -> Assessment:
    """Try every measure on a pump, at the duty it has had since the last measure was made."""
    stated = stated_of(session, asset)
    run_time = _run_time(session, asset, stated, now)
    sampled = _sample_of_duty(session, asset, now)
    if sampled is None:
        return Assessment(
            findings=dict.fromkeys(MeasureKind, Finding(gap=Gap.POWER)),
            run_s_per_year=run_time.s_per_year,
            hours_stated=run_time.stated,
        )

    sample = sampled.sample
    layout = Layout.of_pump(session, asset.id)
    if layout:
        sample = sampling.with_other_pumps(session, asset.id, sample, layout)
    pump = Machine.load(session, asset).pump(session)
    operation = Operation(
        pump=pump,
        profile=profile_of(sample),
        density_kg_m3=_density_kg_m3(pump),
        longest=YEAR_S / (run_time.s_per_year or YEAR_S),
    )
    if layout:
        operation = pipework.in_system(operation, asset, layout)

    outcomes = {
        MeasureKind.OVERHAUL: _overhaul(session, asset, operation.profile, now),
        MeasureKind.TRIM: measures.trim(operation),
        MeasureKind.DRIVE: measures.speed_drive(operation),
        MeasureKind.UNTHROTTLE: measures.unthrottle(operation),
        MeasureKind.CLEAN: pipework.clean(operation, layout),
        MeasureKind.ENLARGE: pipework.enlarge(operation, layout, stated.bore_m),
        MeasureKind.MOTOR: _better_motor(asset, operation, stated),
        MeasureKind.PUMP: _another_pump(operation, catalogue, stated),
    }
    needed_m = operation.needed_m(1.0) if operation.described else None
    return Assessment(
        findings={kind: _finding(operation, outcome) for kind, outcome in outcomes.items()},
        run_s_per_year=run_time.s_per_year,
        hours_stated=run_time.stated,
        bands=_bands(pump, operation.profile, needed_m),
        readings=sample.time_ms.size,
        span=(int(sample.time_ms[0]), int(sample.time_ms[-1])),
        flow_estimated=bool(sampled.noted(Note.FLOW_FROM_CURVE).any()),
        power_estimated=bool(sampled.noted(Note.POWER_FROM_CURRENT).any()),
        system=layout.record.name if layout else "",
        static_m=layout.system.static_m if layout and layout.system else None,
        by_demand=operation.by_demand,
        in_company=bool((sample.beside_m3_s > 0).any()),
        required_m3_s=operation.design[0] if operation.design else None,
    )


def _run_time(session: Session, asset: Asset, stated: Stated, now: datetime) -> _RunTime:
    """The hours stated for savings, or else the measured hours, or else the stated daily use."""
    if stated.run_s_per_year:
        return _RunTime(stated.run_s_per_year, stated=True)
    measured_s_per_day = Meter(session, asset, Quantity.RUN_HOURS, now).daily_use
    if measured_s_per_day:
        return _RunTime(min(365 * measured_s_per_day, YEAR_S), stated=False)
    use = stated_use(session, asset)
    if use and use.run_s_per_day:
        return _RunTime(365 * use.run_s_per_day, stated=True)
    return _RunTime(None, stated=False)


def _sample_of_duty(session: Session, asset: Asset, now: datetime) -> sampling.Sampled | None:
    """The results since the last measure was carried out, or None if there are too few.

    Results with only a power are used if too few also have a flow and a head.
    """
    now_ms = to_ms(now)
    past_ms = [done_ms for done_ms in completions_ms(session, asset.id) if done_ms <= now_ms]
    span = (max(past_ms, default=BEGINNING_MS), now_ms)
    for power_only in (False, True):
        sampled = sampling.recent(session, asset.id, span, power_only=power_only)
        if sampled.sample.time_ms.size >= MIN_READINGS:
            return sampled
    return None


def _density_kg_m3(pump: Pump) -> float:
    """The stated density, or else water's. NaN for another liquid whose density is not stated."""
    water_kg_m3 = water.density_kg_m3(first_known(pump.liquid_temperature_c, ASSUMED_WATER_C))
    return float(first_known(pump.density_kg_m3, water_kg_m3 if pump.pumps_water else None))


def _overhaul(session: Session, asset: Asset, profile: Profile, now: datetime) -> Outcome:
    """The outcome of winning back the efficiency that the pump has lost since its baseline."""
    state = session.get(HealthState, asset.id)
    wear = outlook_in(state).drift(Quantity.WIRE_TO_WATER)
    if wear is None:
        return Gap.BASELINE
    waste = waste_of(session, asset, wear, memory_in(state), now)
    if waste is None:
        return Futile.NOT_WORN
    overhauled_w = profile.mean(profile.input_w) - waste.power_w
    return Prediction(overhauled_w, Basis.DUTY, figures={"lost": -wear.change})


def _better_motor(asset: Asset, operation: Operation, stated: Stated) -> Outcome:
    """The outcome of a motor of the stated efficiency, or else of a NEMA Premium motor."""
    # A pump in a well may have a submersible motor, which the table does not cover.
    in_well = asset.parent is not None and asset.parent.type == AssetType.WELL
    premium_efficiency = None if in_well else measures.premium_efficiency(operation.pump)
    outcome = measures.better_motor(operation, stated.motor_efficiency or premium_efficiency)
    if isinstance(outcome, Prediction):
        outcome.figures["stated"] = 1.0 if stated.motor_efficiency else 0.0
    return outcome


def _another_pump(operation: Operation, catalogue: Catalogue, stated: Stated) -> Outcome:
    """The outcome of the best catalogue pump, or if none saves, of the stated efficiency."""
    motor_rpm = operation.pump.rated_speed_rpm
    candidates = {}
    for candidate in catalogue:
        speed_ratio = 1.0
        if motor_rpm and candidate.speed_rpm:
            speed_ratio = motor_rpm / candidate.speed_rpm
        if abs(speed_ratio - 1) <= _SPEED_TOLERANCE:
            candidates[candidate.name] = Unit(candidate.curve, speed_ratio)
    outcome = measures.catalogue_pump(operation, candidates)
    catalogue_saves = isinstance(outcome, Prediction) and _saves(operation, outcome)
    if stated.pump_efficiency and not catalogue_saves:
        return measures.efficient_pump(operation, stated.pump_efficiency)
    return outcome


def _saves(operation: Operation, prediction: Prediction) -> bool:
    today = operation.profile
    return prediction.mean_w <= (1 - MIN_SAVING) * today.mean(today.input_w)


def _finding(operation: Operation, outcome: Outcome) -> Finding:
    """An outcome in the form in which it is stored."""
    if isinstance(outcome, Gap):
        return Finding(gap=outcome)
    if isinstance(outcome, Futile):
        return Finding(futile=outcome)
    today = operation.profile
    return Finding(
        saved_w=today.mean(today.input_w) - outcome.mean_w,
        futile=None if _saves(operation, outcome) else Futile.NO_GAIN,
        basis=outcome.basis,
        figures=outcome.figures,
        after=_bands_afterwards(operation, outcome),
    )


def _bands_afterwards(operation: Operation, prediction: Prediction) -> list[Band]:
    """The duty after a measure. Empty for a measure that is not worked out band by band."""
    running = prediction.running
    if running is None:
        return []
    today = operation.profile
    # Only a drive's change of scale is a change of speed, and only a drive has a slowest speed.
    if "slowest" in prediction.figures:
        speed_ratio = running.scale / operation.trim
    else:
        speed_ratio = np.full_like(today.share, np.nan)
    afterwards = replace(
        today,
        share=today.share / running.factor,
        flow_m3_s=today.flow_m3_s * running.factor,
        head_m=running.head_m,
        speed_ratio=speed_ratio,
        input_w=running.input_w,
    )
    return _bands(operation.pump, afterwards)


def _bands(pump: Pump, profile: Profile, needed_m: Floats | None = None) -> list[Band]:
    """A profile as plain numbers, with None for what is unknown."""
    flows_m3_s = nullable(profile.flow_m3_s)
    heads_m = nullable(profile.head_m)
    speeds = nullable(profile.speed_ratio / pump.curve_speed_ratio)
    needed_heads_m = nullable(np.broadcast_to(floats(needed_m), profile.share.shape))
    return [
        Band(
            share=float(profile.share[index]),
            flow_m3_s=flows_m3_s[index],
            head_m=heads_m[index],
            speed=speeds[index],
            input_w=float(profile.input_w[index]),
            needed_m=needed_heads_m[index],
        )
        for index in range(profile.share.size)
    ]


def _name_of(sheet: CatalogueCurve) -> str:
    """A sheet's name for storing, which is the same in every language and system of units."""
    parts = [sheet.model] if sheet.model else []
    if sheet.impeller_m:
        parts.append(f"⌀ {sheet.impeller_m * 1e3:.4g} mm")
    if sheet.stages and sheet.stages > 1:
        parts.append(f"× {sheet.stages}")
    if sheet.speed_rpm:
        parts.append(f"{sheet.speed_rpm:g} rpm")
    return ", ".join(parts)
