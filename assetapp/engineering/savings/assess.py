"""Trying every measure on one pump."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
from sqlmodel import Session, select

from analytics.arrays import BEGINNING_MS, Floats, first_known, floats
from analytics.condition.drift import Drift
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
from assetapp.plant.assets.curves import doubts, pump_curve
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, AssetType, CatalogueCurve
from assetapp.plant.results.meter import Meter

LEAST_READINGS = 3
# Of the power. The methods cannot tell a smaller saving from none.
LEAST_SAVING = 0.01
# A data sheet for a speed this close to the motor's is read at the motor's.
_LIKE_SPEED = 0.06

Catalogue = Sequence[tuple[str, float | None, PumpCurve]]


def load_catalogue(session: Session) -> Catalogue:
    """The name, speed and curves of each sheet that can be trusted."""
    sheets = ((one, pump_curve(one)) for one in session.exec(select(CatalogueCurve)))
    return [
        (_name_of(sheet), sheet.speed_rpm, curve)
        for sheet, curve in sheets
        if has_curves(curve) and not doubts(sheet)
    ]


def stated_of(session: Session, asset: Asset) -> Stated:
    stored = session.exec(select(Stated).where(Stated.asset_id == asset.id)).first()
    return stored or Stated(asset_id=asset.id)


def assess(
    session: Session, asset: Asset, catalogue: Catalogue, now: datetime, wear: Drift | None = None
) -> Assessment:
    """From the readings since the last measure was carried out. `wear` replaces today's drift."""
    stated, now_ms = stated_of(session, asset), to_ms(now)
    daily_s = Meter(session, asset, Quantity.RUN_HOURS, now).daily_use
    said_s = stated.run_s_per_year
    if not (said_s or daily_s) and (use := stated_use(session, asset)) and use.run_s_per_day:
        said_s = 365 * use.run_s_per_day
    run_s = said_s or (min(365 * daily_s, YEAR_S) if daily_s else None)
    blank = Assessment(dict.fromkeys(MeasureKind, Finding(gap=Gap.POWER)), run_s, bool(said_s))
    done_ms = (one for one in completions_ms(session, asset.id) if one <= now_ms)
    span = max(done_ms, default=BEGINNING_MS), now_ms
    sampled = sampling.recent(session, asset.id, span)
    if sampled.notes.size < LEAST_READINGS:
        sampled = sampling.recent(session, asset.id, span, power_only=True)
    if sampled.notes.size < LEAST_READINGS:
        return blank

    sample, layout = sampled.sample, Layout.of_pump(session, asset.id)
    if layout:
        sample = sampling.in_company(session, asset.id, sample, layout)
    pump = Machine.load(session, asset).pump(session)
    operation = Operation(
        pump, profile_of(sample), _density_kg_m3(pump), longest=YEAR_S / (run_s or YEAR_S)
    )
    if layout:
        operation = pipework.connected(operation, asset, layout)
    outcomes = {
        MeasureKind.OVERHAUL: _overhaul(session, asset, operation.profile, wear, now),
        MeasureKind.TRIM: measures.trim(operation),
        MeasureKind.DRIVE: measures.speed_drive(operation),
        MeasureKind.UNTHROTTLE: measures.unthrottle(operation),
        MeasureKind.CLEAN: pipework.clean(operation, layout),
        MeasureKind.ENLARGE: pipework.enlarge(operation, layout, stated.bore_m),
        MeasureKind.MOTOR: _better_motor(asset, operation, stated),
        MeasureKind.PUMP: _another_pump(operation, catalogue, stated),
    }
    needed_m = operation.needed_m(1.0) if operation.described else None
    return replace(
        blank,
        findings={kind: _finding(operation, outcome) for kind, outcome in outcomes.items()},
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


def _density_kg_m3(pump: Pump) -> float:
    of_water = water.density_kg_m3(first_known(pump.liquid_temperature_c, ASSUMED_WATER_C))
    return float(first_known(pump.density_kg_m3, of_water if pump.pumps_water else None))


def _overhaul(
    session: Session, asset: Asset, profile: Profile, wear: Drift | None, now: datetime
) -> Outcome:
    state = session.get(HealthState, asset.id)
    wear = wear or outlook_in(state).drift(Quantity.WIRE_TO_WATER)
    if wear is None:
        return Gap.BASELINE
    if (waste := waste_of(session, asset, wear, memory_in(state), now)) is None:
        return Futile.NOT_WORN
    return Prediction(
        profile.mean(profile.input_w) - waste.power_w, Basis.DUTY, {"lost": -wear.change}
    )


def _better_motor(asset: Asset, operation: Operation, stated: Stated) -> Outcome:
    # A pump in a well may have a submersible motor, which the table does not cover.
    in_well = asset.parent is not None and asset.parent.type == AssetType.WELL
    from_table = None if in_well else measures.premium_efficiency(operation.pump)
    outcome = measures.better_motor(operation, stated.motor_efficiency or from_table)
    if isinstance(outcome, Prediction):
        outcome.figures["stated"] = float(bool(stated.motor_efficiency))
    return outcome


def _another_pump(operation: Operation, catalogue: Catalogue, stated: Stated) -> Outcome:
    rpm = operation.pump.rated_speed_rpm
    units = {
        name: Unit(curve, speed_ratio)
        for name, sheet_rpm, curve in catalogue
        if abs((speed_ratio := rpm / sheet_rpm if rpm and sheet_rpm else 1.0) - 1) <= _LIKE_SPEED
    }
    outcome = measures.catalogue_pump(operation, units)
    if stated.pump_efficiency and not (
        isinstance(outcome, Prediction) and _saves(operation, outcome)
    ):
        return measures.efficient_pump(operation, stated.pump_efficiency)
    return outcome


def _saves(operation: Operation, prediction: Prediction) -> bool:
    now = operation.profile
    return prediction.mean_w <= (1 - LEAST_SAVING) * now.mean(now.input_w)


def _finding(operation: Operation, outcome: Outcome) -> Finding:
    if isinstance(outcome, Gap):
        return Finding(gap=outcome)
    if isinstance(outcome, Futile):
        return Finding(futile=outcome)
    now, after = operation.profile, []
    if running := outcome.running:
        changed = replace(
            now,
            share=now.share / running.factor,
            flow_m3_s=now.flow_m3_s * running.factor,
            head_m=running.head_m,
            # Only a drive's change of scale is one of speed.
            speed_ratio=running.scale / operation.trim
            if "slowest" in outcome.figures
            else np.nan * now.share,
            input_w=running.input_w,
        )
        after = _bands(operation.pump, changed)
    futile = None if _saves(operation, outcome) else Futile.NO_GAIN
    saved_w = now.mean(now.input_w) - outcome.mean_w
    return Finding(saved_w, None, futile, outcome.basis, outcome.figures, after)


def _bands(pump: Pump, profile: Profile, needed_m: Floats | None = None) -> list[Band]:
    speed = profile.speed_ratio / pump.curve_speed_ratio
    columns = (profile.flow_m3_s, profile.head_m, speed, floats(needed_m) + 0 * profile.share)
    rows = zip(profile.share, profile.input_w, *map(nullable, columns), strict=True)
    return [
        Band(float(share), flow, head_m, speed, float(input_w), needed_m)
        for share, input_w, flow, head_m, speed, needed_m in rows
    ]


def _name_of(sheet: CatalogueCurve) -> str:
    impeller = f"⌀ {sheet.impeller_m * 1e3:.4g} mm" if sheet.impeller_m else ""
    stages = f"× {sheet.stages}" if (sheet.stages or 1) > 1 else ""
    speed = f"{sheet.speed_rpm:g} rpm" if sheet.speed_rpm else ""
    return ", ".join(filter(None, [sheet.model, impeller, stages, speed]))
