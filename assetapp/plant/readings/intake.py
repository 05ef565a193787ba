"""Readings that programs and sensors send: a few at a time, each under a file's header."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import NamedTuple

import numpy as np
from sqlmodel import Session

from analytics.arrays import floats
from analytics.hydraulics.head import barometric_pressure_pa
from analytics.signals import Signal, is_impossible
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.times import PLAUSIBLE_YEARS, Stamp, in_zone, to_ms
from assetapp.core.values.units import Unit
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.assets.service import require_asset
from assetapp.plant.readings import counters, service
from assetapp.plant.readings.headers import measure_of
from assetapp.plant.readings.quantities import shown


@dataclass(frozen=True)
class SentValue:
    """One value, in its header's unit. A time with no offset is on the site's clock."""

    tag: str
    time: datetime
    header: str
    value: float


@dataclass
class Receipt:
    """What became of the values that were sent.

    `refused` is by a value's position. Each error's field is asset, time, header, value or
    conflict.
    """

    added: int = 0
    unchanged: int = 0
    impossible: int = 0  # stored, but never used
    refused: dict[int, RefusedError] = field(default_factory=dict)


class _Value(NamedTuple):
    position: int  # among those sent
    si: float


_ValuesByTime = dict[int, _Value]


def take(
    session: Session, sent: Sequence[SentValue], source: str, stamp: Stamp, *, whole: bool
) -> Receipt:
    """Store the values in one transaction; if `whole`, all or none. A repeat adds nothing."""
    receipt = Receipt()
    with writing(session):
        comparisons = [
            _compare(session, receipt, asset_id, signal, values)
            for (asset_id, signal), values in _by_signal(session, receipt, sent).items()
        ]
        if whole and receipt.refused:
            return Receipt(refused=receipt.refused)
        service.store(session, comparisons, source, stamp)
    return receipt


def _by_signal(
    session: Session, receipt: Receipt, sent: Sequence[SentValue]
) -> dict[tuple[int, Signal], _ValuesByTime]:
    """Group the values by asset and signal, in SI. Those that make no sense go on the receipt."""

    @cache
    def asset_of(tag: str) -> Asset:
        return require_asset(session, tag, "asset")

    @cache
    def signal_and_unit(header: str) -> tuple[Signal, Unit]:
        try:
            (quantity, place), unit = measure_of(header)
        except RefusedError as error:
            raise RefusedError(str(error), "header") from error
        return Signal(quantity, place), unit

    grouped: dict[tuple[int, Signal], _ValuesByTime] = defaultdict(dict)
    spellings: dict[str, str] = {}
    for position, item in enumerate(sent):
        try:
            asset = asset_of(item.tag)
            signal, unit = signal_and_unit(item.header)
            time_ms = _time_ms(item.time, asset.site)
            value = _Value(position, _in_si(item.value, unit, asset.site))
        except RefusedError as error:
            receipt.refused[position] = error
            continue
        # `DE-H` and `de h` are one place, which keeps its first spelling.
        place = spellings.setdefault(normalise_name(signal.place), signal.place)
        first = grouped[asset.id, Signal(signal.quantity, place)].setdefault(time_ms, value)
        if first.si != value.si:
            message = _("Another value was sent for the same time.")
            receipt.refused[position] = RefusedError(message, "conflict")
        elif first is not value:
            receipt.unchanged += 1
    return grouped


def _time_ms(time: datetime, site: Site) -> int:
    if time.year not in PLAUSIBLE_YEARS:
        raise RefusedError(_("The year of “%(text)s” is out of range.", text=time), "time")
    try:
        return to_ms(in_zone(time, site.zone))
    except RefusedError as error:
        raise RefusedError(str(error), "time") from error


def _in_si(value: float, unit: Unit, site: Site) -> float:
    """The value in SI. An absolute pressure becomes a gauge pressure."""
    value_si = unit.to_si(value)
    if unit.absolute:
        value_si -= barometric_pressure_pa(site.altitude_m or 0.0)
    if not math.isfinite(value_si):
        raise RefusedError(_("“%(text)s” is not a number.", text=value), "value")
    return value_si


def _compare(
    session: Session, receipt: Receipt, asset_id: int, signal: Signal, by_time: _ValuesByTime
) -> service.Comparison:
    """Compare one signal's values with those stored. Only those that may be added stay `new`."""
    times_ms = sorted(by_time)
    positions = [by_time[time_ms].position for time_ms in times_ms]
    values = floats([by_time[time_ms].si for time_ms in times_ms])
    series = service.Series(asset_id, signal, np.array(times_ms), values)
    comparison = service.compare(session, series)
    receipt.unchanged += int((~comparison.new & ~comparison.differs).sum())

    # A program never replaces a stored value.
    for row in np.flatnonzero(comparison.differs).tolist():
        stored = shown(signal.quantity, comparison.stored[row], as_typed=True)
        message = _("%(stored)s is already stored for that time.", stored=stored)
        receipt.refused[positions[row]] = RefusedError(message, "conflict")
    comparison.differs[:] = False

    new_rows = np.flatnonzero(comparison.new)
    review = counters.review(
        session, asset_id, signal, series.time_ms[new_rows], values[new_rows], drop=None
    )
    for index, error in review.refused.items():
        row = new_rows[index]
        receipt.refused[positions[row]] = RefusedError(str(error), "conflict")
        comparison.new[row] = False

    receipt.added += int(comparison.new.sum())
    receipt.impossible += int((comparison.new & is_impossible(signal.quantity, values)).sum())
    return comparison
