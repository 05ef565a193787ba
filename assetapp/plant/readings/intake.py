"""Readings that programs and sensors send: a few at a time, each under a file's header."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

import numpy as np
from sqlmodel import Session

from analytics.arrays import floats
from analytics.hydraulics.head import barometric_pressure_pa
from analytics.signals import Signal, is_impossible
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import fold
from assetapp.core.values.times import YEARS, Stamp, in_zone, to_ms
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset
from assetapp.plant.readings import counters, service
from assetapp.plant.readings.headers import measure_of
from assetapp.plant.readings.quantities import shown


@dataclass(frozen=True)
class Sent:
    """One value, in its header's unit. A time with no offset is the site's."""

    tag: str
    time: datetime
    header: str
    value: float


@dataclass
class Receipt:
    """`refused` is by position. Each error's field is asset, time, header, value or conflict."""

    added: int = 0
    unchanged: int = 0
    impossible: int = 0  # stored, but never used
    refused: dict[int, RefusedError] = field(default_factory=dict)


def take(
    session: Session, sent: Sequence[Sent], source: str, stamp: Stamp, *, whole: bool
) -> Receipt:
    """Store the values in one transaction; if `whole`, all or none. A repeat adds nothing."""
    receipt = Receipt()
    with writing(session):
        compared = [
            _compare(session, receipt, asset_id, signal, values)
            for (asset_id, signal), values in _by_signal(session, receipt, sent).items()
        ]
        if whole and receipt.refused:
            return Receipt(refused=receipt.refused)
        service.store(session, compared, source, stamp)
    return receipt


_ByTime = dict[int, tuple[int, float]]  # a position and a value in SI, for each time


def _by_signal(
    session: Session, receipt: Receipt, sent: Sequence[Sent]
) -> dict[tuple[int, Signal], _ByTime]:
    @cache
    def asset_of(tag: str) -> Asset:
        return require_asset(session, tag, "asset")

    measure, found = cache(measure_of), defaultdict[tuple[int, Signal], _ByTime](dict)
    places: dict[str, str] = {}
    for position, one in enumerate(sent):
        at_fault = "asset"
        try:
            site = (asset := asset_of(one.tag)).site
            at_fault = "header"
            (quantity, place), unit = measure(one.header)
            at_fault = "time"
            if one.time.year not in YEARS:
                raise RefusedError(_("The year of “%(text)s” is out of range.", text=one.time))
            time_ms = to_ms(in_zone(one.time, site.zone))
            at_fault = "value"
            air_pa = barometric_pressure_pa(site.altitude_m or 0.0) if unit.absolute else 0.0
            if not math.isfinite(value := unit.to_si(one.value) - air_pa):
                raise RefusedError(_("“%(text)s” is not a number.", text=one.value))
            at_fault = "conflict"
            signal = Signal(quantity, places.setdefault(fold(place), place))
            first, known = found[asset.id, signal].setdefault(time_ms, (position, value))
            if known != value:
                raise RefusedError(_("Another value was sent for the same time."))
            receipt.unchanged += first != position
        except RefusedError as error:
            receipt.refused[position] = RefusedError(str(error), at_fault)
    return found


def _compare(
    session: Session, receipt: Receipt, asset_id: int, signal: Signal, by_time: _ByTime
) -> service.Comparison:
    """Beside what is stored, with only the values that may be added marked as new."""
    time_ms = np.array(sorted(by_time))
    positions, values = zip(*(by_time[one] for one in time_ms.tolist()), strict=True)
    series = service.Series(asset_id, signal, time_ms, floats(values))
    compared = service.compare(session, series)
    receipt.unchanged += int((~compared.new & ~compared.differs).sum())
    for row in np.flatnonzero(compared.differs).tolist():
        stored = shown(signal.quantity, compared.stored[row], as_typed=True)
        message = _("%(stored)s is already stored for that time.", stored=stored)
        receipt.refused[positions[row]] = RefusedError(message, "conflict")
    compared.differs[:] = False
    rows = np.flatnonzero(compared.new)
    review = counters.review(session, asset_id, signal, time_ms[rows], series.values[rows], None)
    for row, error in review.refused.items():
        receipt.refused[positions[rows[row]]] = RefusedError(str(error), "conflict")
        compared.new[rows[row]] = False
    receipt.added += int(compared.new.sum())
    receipt.impossible += int((compared.new & is_impossible(signal.quantity, series.values)).sum())
    return compared
