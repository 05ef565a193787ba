"""The demo's water. Figures are the studies', unless a record's notes say otherwise."""

from datetime import datetime, timedelta
from typing import NamedTuple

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
from assetapp.plant.assets.models import Site


class _Record(NamedTuple):
    kind: SiteRecordKind
    values: Values


class _Metered(NamedTuple):
    """What a site's simulated water bills are made from."""

    daily_m3: float
    notes: str


def _source(name: str, flow_l_s: float) -> _Record:
    return _Record(SOURCES, {"name": name, "flow_m3_s": flow_l_s / 1000})


def _use(name: str, flow_l_s: float, **other_values: object) -> _Record:
    return _Record(USES, {"name": name, "flow_m3_s": flow_l_s / 1000, **other_values})


def _tank(name: str, volume_m3: float, notes: str = "") -> _Record:
    return _Record(STORAGE, {"name": name, "volume_m3": volume_m3, "notes": notes})


def _sample(place: str, notes: str = "", **results: float) -> _Record:
    notes = f"The date is assumed. {notes}".strip()
    return _Record(ANALYSES, {"place": place, "notes": notes, **results})


_RECORDS = {
    "Cement plant": [
        _source("Well 1", 9.5),
        _source("Well 2", 4.7),
        _source("Well 3", 3.2),
        _source("Well 4", 9.2),
        _source("Well 5", 4.8),
        _source("Well 6", 12.4),
        _use("Raw mill 1 compressor", 1.6032, returnable=True),
        _use("Raw mill 1 bearings", 1.3283, returnable=True),
        _use("Raw mill 2 and its compressor", 3.8603, returnable=True),
        _use("Kiln 1 rollers", 2.5762, returnable=True),
        _use("Kiln 2 rollers", 3.5533, returnable=True),
        _use("Draught fans", 0.4063, returnable=True),
        _use("Conditioning tower 1", 4.4444),
        _use("Conditioning tower 2", 5.8333),
        _use("Cement mill 1", 1.5632),
        _use("Cement mill 2", 1.5632),
        _use("General services", 2.0),
        _tank("Distribution tank", 570.0, "As the study's redesign has it."),
        _sample("Softest well", hardness_kg_m3=0.908),
        _sample("Hardest well", hardness_kg_m3=1.148),
    ],
    "Plastics plant": [
        _use("Cooling of the machines", 104.6 / 3.6, returnable=True),
        _use("Make-up and services", 1.24, notes="Assumed: the year's allowance, evenly."),
        _tank("Cistern", 1800.0),
        _tank("Elevated tank", 300.0),
        _Record(
            TARIFFS,
            {
                "price_per_m3": 0.1,
                "excess_per_m3": 0.3,
                "quarter_1_m3": 9000.0,
                "quarter_2_m3": 10_000.0,
                "quarter_3_m3": 10_000.0,
                "quarter_4_m3": 10_000.0,
            },
        ),
        _sample(
            "River",
            "So are 25 °C, and solids of 0.64 times the 670 µS/cm that was measured.",
            ph=8.4,
            temperature_c=25.0,
            dissolved_kg_m3=0.429,
            calcium_kg_m3=0.122,
            magnesium_kg_m3=0.102,
            hardness_kg_m3=0.335,
            alkalinity_kg_m3=0.1945,
        ),
    ],
    "Regional hospital": [
        _use("Boiler and water heater", 0.82),
        _use("North side, ground and first floor", 0.82),
        _use("North side, floor 2", 0.0738, count=61, simultaneity=0.1),
        _use("North side, floor 3", 0.06939, count=60, simultaneity=0.1),
        _use("North side, floor 4", 0.06308, count=50, simultaneity=0.1),
        _use("South side", 2.189),
        _tank("Cistern", 227.0),
        _Record(
            NORMS,
            {
                "name": "beds",
                "count": 400.0,
                "flow_m3_s": LITRES_A_DAY.to_si(600.0),
                "notes": "As designed; 243 are in use.",
            },
        ),
        _Record(TARIFFS, {"price_per_m3": 0.12}),
    ],
    "Supply well": [
        _source("Supply well", 126.0),
        _use("Daily demand", 681.377 / 86.4),
        _tank("Storage tank", 800.0),
    ],
}
_METERED = {
    "Plastics plant": _Metered(107.0, "Simulated."),
    "Regional hospital": _Metered(18.11 * 24, "Simulated from the flow that the study measured."),
}
_BILLED_MONTHS = 14


def add_water(session: Session, now: datetime) -> None:
    sites = sites_by_name(session)
    for name, records in _RECORDS.items():
        _add_records(session, sites[name], records, Stamp(now))
    for name, metered in _METERED.items():
        _add_bills(session, sites[name], metered, Stamp(now))


def _add_records(session: Session, site: Site, records: list[_Record], stamp: Stamp) -> None:
    today = site.today(stamp.at)
    for kind, values in records:
        if kind is TARIFFS:
            values = {"month": month_after(today, -24), **values}
        elif kind is ANALYSES:
            values = {"sampled_on": today - timedelta(days=60), **values}
        kind.save(session, site, None, dict(values), stamp)


def _add_bills(session: Session, site: Site, metered: _Metered, stamp: Stamp) -> None:
    for months_ago in range(_BILLED_MONTHS, 0, -1):
        month = month_after(site.today(stamp.at), -months_ago)
        taken_m3 = round(metered.daily_m3 * days_in(month), 0)
        bill = {"month": month, "taken_m3": taken_m3, "notes": metered.notes}
        BILLS.save(session, site, None, bill, stamp)
