"""The demo's water. Figures are the studies', unless a record's notes say otherwise."""

from datetime import datetime, timedelta

from sqlmodel import Session

from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.demo.energy import sites_by_name
from assetapp.engineering.energy.months import days_in, month_after
from assetapp.engineering.energy.records import SiteRecordKind
from assetapp.engineering.water.service import (
    ANALYSES,
    BILLS,
    LITRES_A_DAY,
    NORMS,
    SOURCES,
    STORAGE,
    TARIFFS,
    USES,
)


def _flow(
    kind: SiteRecordKind, name: str, flow_l_s: float, **more: object
) -> tuple[SiteRecordKind, Values]:
    return kind, {"name": name, "flow_m3_s": flow_l_s / 1000, **more}


def _tank(name: str, volume_m3: float, notes: str = "") -> tuple[SiteRecordKind, Values]:
    return STORAGE, {"name": name, "volume_m3": volume_m3, "notes": notes}


def _sample(place: str, notes: str, **results: float) -> tuple[SiteRecordKind, Values]:
    return ANALYSES, {"place": place, "notes": f"The date is assumed. {notes}".strip(), **results}


# fmt: off
_RECORDS: dict[str, list[tuple[SiteRecordKind, Values]]] = {
    "Cement plant": [
        *(_flow(SOURCES, f"Well {number}", flow)
          for number, flow in enumerate((9.5, 4.7, 3.2, 9.2, 4.8, 12.4), 1)),
        *(_flow(USES, name, flow, returnable=True) for name, flow in (
            ("Raw mill 1 compressor", 1.6032), ("Raw mill 1 bearings", 1.3283),
            ("Raw mill 2 and its compressor", 3.8603), ("Kiln 1 rollers", 2.5762),
            ("Kiln 2 rollers", 3.5533), ("Draught fans", 0.4063))),
        *(_flow(USES, name, flow) for name, flow in (
            ("Conditioning tower 1", 4.4444), ("Conditioning tower 2", 5.8333),
            ("Cement mill 1", 1.5632), ("Cement mill 2", 1.5632), ("General services", 2.0))),
        _tank("Distribution tank", 570.0, "As the study's redesign has it."),
        _sample("Softest well", "", hardness_kg_m3=0.908),
        _sample("Hardest well", "", hardness_kg_m3=1.148),
    ],
    "Plastics plant": [
        _flow(USES, "Cooling of the machines", 104.6 / 3.6, returnable=True),
        _flow(USES, "Make-up and services", 1.24, notes="Assumed: the year's allowance, evenly."),
        _tank("Cistern", 1800.0),
        _tank("Elevated tank", 300.0),
        (TARIFFS, {"price_per_m3": 0.1, "excess_per_m3": 0.3, "quarter_1_m3": 9000.0,
                   "quarter_2_m3": 10_000.0, "quarter_3_m3": 10_000.0, "quarter_4_m3": 10_000.0}),
        _sample("River", "So are 25 °C, and solids of 0.64 times the 670 µS/cm that was measured.",
                ph=8.4, temperature_c=25.0, dissolved_kg_m3=0.429, calcium_kg_m3=0.122,
                magnesium_kg_m3=0.102, hardness_kg_m3=0.335, alkalinity_kg_m3=0.1945),
    ],
    "Regional hospital": [
        _flow(USES, "Boiler and water heater", 0.82),
        _flow(USES, "North side, ground and first floor", 0.82),
        *(_flow(USES, f"North side, floor {floor}", flow, count=outlets, simultaneity=0.1)
          for floor, outlets, flow in ((2, 61, 0.0738), (3, 60, 0.06939), (4, 50, 0.06308))),
        _flow(USES, "South side", 2.189),
        _tank("Cistern", 227.0),
        (NORMS, {"name": "beds", "count": 400.0, "flow_m3_s": LITRES_A_DAY.to_si(600.0),
                 "notes": "As designed; 243 are in use."}),
        (TARIFFS, {"price_per_m3": 0.12}),
    ],
    "Supply well": [
        _flow(SOURCES, "Supply well", 126.0),
        _flow(USES, "Daily demand", 681.377 / 86.4),
        _tank("Storage tank", 800.0),
    ],
}
_DAILY_M3 = {
    "Plastics plant": (107.0, "Simulated."),
    "Regional hospital": (18.11 * 24, "Simulated from the flow that the study measured."),
}
# fmt: on


def add_water(session: Session, now: datetime) -> None:
    sites, stamp = sites_by_name(session), Stamp(now)
    for name, records in _RECORDS.items():
        today = sites[name].today(now)
        dates = {
            TARIFFS.name: {"month": month_after(today, -24)},
            ANALYSES.name: {"sampled_on": today - timedelta(days=60)},
        }
        for kind, values in records:
            kind.save(session, sites[name], None, {**dates.get(kind.name, {}), **values}, stamp)
    for name, (daily_m3, notes) in _DAILY_M3.items():
        for back in range(-14, 0):
            month = month_after(sites[name].today(now), back)
            bill = {"month": month, "taken_m3": round(daily_m3 * days_in(month), 0), "notes": notes}
            BILLS.save(session, sites[name], None, bill, stamp)
