"""Choosing a saved study's pump from the catalogue."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from sqlmodel import Session, col, select

from analytics.arrays import floats
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.sizing.selection import Enquiry, Fit, Offer, Order, Ranking, fit_of, rank
from assetapp.core.charts import Chart, Trace
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, ngettext
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.savings.service import terms_of
from assetapp.engineering.savings.wording import money
from assetapp.engineering.studies.design import Duty
from assetapp.engineering.studies.inputs import Json
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.selection import Conditions, in_words
from assetapp.engineering.studies.service import tables_of
from assetapp.plant.assets import catalogue
from assetapp.plant.assets.models import CatalogueCurve
from assetapp.plant.assets.tariffs import energy_price

_TEST_RUNS_H = 26  # Assumed: half an hour a week.


@dataclass(frozen=True, kw_only=True)
class Catalogued(Offer):
    """An offer that is a curve of the catalogue."""

    sheet: CatalogueCurve

    @classmethod
    def of(cls, sheet: CatalogueCurve) -> "Catalogued":
        return cls(
            catalogue.label(sheet),
            [CurvePoint(**point) for point in sheet.points],
            sheet.speed_rpm,
            sheet.impeller_m,
            sheet.outside_diameter_m,
            sheet.motor_power_w,
            sheet.price,
            sheet.stages,
            sheet=sheet,
        )


def catalogue_offers(session: Session) -> list[Catalogued]:
    query = select(CatalogueCurve).order_by(CatalogueCurve.model, col(CatalogueCurve.id))
    return [Catalogued.of(sheet) for sheet in session.exec(query)]


class Choosing:
    """Raises `RefusedError` for a study that gives no duty."""

    def __init__(self, session: Session, saved: SavedStudy, now: datetime) -> None:
        if not (duty := saved.design.duty):
            raise RefusedError(_("This study gives no duty for a pump."))
        self._session, self.saved, self._now = session, saved, now
        self.duty: Duty = duty

    @cached_property
    def usual(self) -> Json:
        """The conditions that follow from the study and its site."""
        duty, design, site = self.duty, self.saved.design, self.saved.site
        terms = terms_of(self._session, site)
        return Conditions().model_dump() | {
            "adjustment": "speed" if duty.variable_speed else "trim",
            "stack_stages": bool(design.well),
            "yearly_h": Conditions().yearly_h if design.running else _TEST_RUNS_H,
            "npsha_m": duty.npsha_m,
            "widest_mm": duty.widest_m and duty.widest_m * 1e3,
            "price_per_kwh": energy_price(self._session, site, self._now),
            "years": terms.years,
            "rate_share": terms.rate,
            "motor_series": self.saved.inputs.get("motor_series", "iec"),
        }

    @cached_property
    def conditions(self) -> Conditions:
        # What the study worked out is used as it is, even outside the limits of a typed value.
        return Conditions.model_construct(**self.usual | self.saved.conditions)

    @cached_property
    def enquiry(self) -> Enquiry:
        tables = tables_of(self._session, self.saved)
        return self.conditions.enquiry(self.duty, tables, self.saved.design.service)

    @cached_property
    def chosen(self) -> Fit | None:
        sheet = self.saved.pump
        return fit_of(Catalogued.of(CatalogueCurve(**sheet)), self.enquiry) if sheet else None

    def ranking(self) -> Ranking:
        return rank(catalogue_offers(self._session), self.enquiry, Order(self.conditions.order))

    def save_conditions(self, typed: Json, stamp: Stamp) -> None:
        """Only what differs is kept, so the rest still follows the study and the site."""
        usual = Conditions.model_construct(**self.usual)
        own = audit.differences(usual, {name: typed.get(name) for name in self.usual})
        conditions = {name: new for name, (_usual, new) in own.items()}
        with writing(self._session):
            audit.save(self._session, self.saved, {"conditions": conditions}, stamp)

    def choose(self, sheet: CatalogueCurve | None, stamp: Stamp) -> None:
        with writing(self._session):
            if sheet:
                self.require_sound(fit_of(Catalogued.of(sheet), self.enquiry))
            pump = sheet.model_dump(mode="json") if sheet else {}
            audit.save(self._session, self.saved, {"pump": pump}, stamp)

    def require_sound(self, fit: Fit) -> None:
        if fit.faults:
            why = " ".join(in_words(fit, fit.faults))
            raise RefusedError(
                _("%(name)s does not meet the duty. %(why)s", name=fit.offer.name, why=why)
            )

    def adjusted(self, fit: Fit) -> str:
        """The stages, and the trim or speed, with which a suitable pump meets the duty."""
        if fit.faults:
            return ""
        stacked = isinstance(fit.offer, Catalogued) and fit.offer.stages != fit.offer.sheet.stages
        stages = [ngettext("%(num)s stage", "%(num)s stages", fit.offer.stages or 1)] * stacked
        return " · ".join([*stages, self._scaled(fit)] if fit.scale != 1 else stages) or _(
            "As it is"
        )

    def _scaled(self, fit: Fit) -> str:
        share, offer = display.amount(fit.scale, Dimension.SHARE), fit.offer
        trims = self.conditions.adjustment == "trim"
        size, dimension = (
            (offer.impeller_m, Dimension.BORE) if trims else (offer.speed_rpm, Dimension.SPEED)
        )
        to = f"{display.amount(size * fit.scale, dimension)} ({share})" if size else share
        return _("Trim to %(size)s", size=to) if trims else _("Run at %(speed)s", speed=to)

    def tiles(self, fit: Fit) -> list[Tile]:
        def share(value: float) -> str:
            return display.amount(value, Dimension.SHARE)

        cost, currency, energy = display.UNKNOWN, self.saved.site.currency, fit.yearly_kwh * 3.6e6
        if math.isfinite(fit.life_cycle_cost):
            cost = money(fit.life_cycle_cost, currency)
        elif math.isfinite(fit.energy_cost):
            cost = f"≥ {money(fit.energy_cost, currency)}"
        return [
            Tile(
                _("Efficiency"),
                share(fit.efficiency),
                _("at %(share)s of best flow", share=share(fit.best_flow_share)),
            ),
            Tile(
                _("NPSH margin"),
                display.amount(fit.npsh_margin_m, Dimension.HEIGHT),
                _("it needs %(npshr)s", npshr=display.amount(fit.npshr_m, Dimension.HEIGHT)),
            ),
            Tile(
                _("Motor"),
                display.amount(fit.motor_w, Dimension.SHAFT_POWER),
                _("loaded to %(share)s", share=share(fit.motor_load)),
            ),
            Tile(
                _("Life-cycle cost"),
                cost,
                _("%(energy)s a year", energy=display.amount(energy, Dimension.ENERGY)),
            ),
        ]

    @property
    def unchecked(self) -> list[str]:
        said = _("Cavitation is not checked until the conditions give the NPSH available.")
        return [said] * (self.conditions.npsha_m is None)

    def verdict(self, fit: Fit) -> list[tuple[str, str]]:
        """Its faults and reservations, with their tones."""
        toned = (fit.faults, "critical"), (fit.reservations, "warning")
        return [(text, tone) for flaws, tone in toned for text in in_words(fit, flaws)]

    def chart(self, fits: list[Fit]) -> Chart:
        """Each curve as it would be trimmed or run."""
        flow, head = shown_unit(Dimension.FLOW), shown_unit(Dimension.HEIGHT)
        traces = []
        for n, fit in enumerate(fits):
            curve, scale = PumpCurve(fit.offer.points).head, 1.0 if fit.faults else fit.scale
            grid = curve.grid(40)
            along = flow.from_si(grid * scale).tolist()
            traces.append(
                Trace(fit.offer.name, along, head.from_si(curve(grid) * scale**2), colour=n)
            )
        duty = [flow.from_si(self.duty.flow_m3_s)], head.from_si(floats([self.duty.head_m]))
        traces.append(Trace(_("Design duty"), *duty, "highlight", len(fits)))
        return Chart(_("Head"), head.symbol, traces, _("Flow, %(unit)s", unit=flow.symbol))
