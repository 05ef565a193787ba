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
from assetapp.engineering.studies.calculation import Json
from assetapp.engineering.studies.design import Duty
from assetapp.engineering.studies.flaws import describe_flaws
from assetapp.engineering.studies.measures import KWH
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.selection import Conditions
from assetapp.engineering.studies.service import study_tables
from assetapp.plant.assets import catalogue
from assetapp.plant.assets.models import CatalogueCurve
from assetapp.plant.assets.tariffs import energy_price

# Assumed, for a pump that only runs to be tested: half an hour a week.
_YEARLY_TEST_HOURS = 26
_CURVE_POINTS = 40


@dataclass(frozen=True, kw_only=True)
class CatalogueOffer(Offer):
    """A pump on offer, with the catalogue's curve that it comes from."""

    curve: CatalogueCurve

    @classmethod
    def from_curve(cls, curve: CatalogueCurve) -> "CatalogueOffer":
        return cls(
            name=catalogue.label(curve),
            points=[CurvePoint(**point) for point in curve.points],
            speed_rpm=curve.speed_rpm,
            impeller_m=curve.impeller_m,
            outside_diameter_m=curve.outside_diameter_m,
            motor_w=curve.motor_power_w,
            price=curve.price,
            stages=curve.stages,
            curve=curve,
        )


def catalogue_offers(session: Session) -> list[CatalogueOffer]:
    query = select(CatalogueCurve).order_by(CatalogueCurve.model, col(CatalogueCurve.id))
    return [CatalogueOffer.from_curve(curve) for curve in session.exec(query)]


class PumpChoice:
    """The choice of a pump for a saved study: its conditions, the ranking and the chosen pump.

    Raises `RefusedError` for a study that gives no duty.
    """

    def __init__(self, session: Session, saved: SavedStudy, now: datetime) -> None:
        duty = saved.design.duty
        if duty is None:
            raise RefusedError(_("This study gives no duty for a pump."))
        self._session = session
        self._now = now
        self.saved = saved
        self.duty: Duty = duty

    @cached_property
    def default_conditions(self) -> Json:
        """The conditions that follow from the study and its site."""
        duty = self.duty
        design = self.saved.design
        site = self.saved.site
        appraisal_terms = terms_of(self._session, site)
        conditions = Conditions().model_dump() | {
            "adjustment": "speed" if duty.variable_speed else "trim",
            "stack_stages": bool(design.well),
            "npsha_m": duty.npsha_m,
            "price_per_kwh": energy_price(self._session, site, self._now),
            "years": appraisal_terms.years,
            "rate_share": appraisal_terms.rate,
            "motor_series": self.saved.inputs.get("motor_series", "iec"),
        }
        if not design.running:
            conditions["yearly_h"] = _YEARLY_TEST_HOURS
        if duty.widest_m is not None:
            conditions["widest_mm"] = duty.widest_m * 1e3
        return conditions

    @cached_property
    def conditions(self) -> Conditions:
        """The default conditions, with those that a user has changed."""
        # What the study worked out is used as it is, even outside the limits of a typed value.
        return Conditions.model_construct(**self.default_conditions | self.saved.conditions)

    @cached_property
    def enquiry(self) -> Enquiry:
        tables = study_tables(self._session, self.saved)
        return self.conditions.enquiry(self.duty, tables, self.saved.design.service)

    @cached_property
    def chosen(self) -> Fit | None:
        """How the chosen pump fits the study's present duty, if one has been chosen."""
        if not self.saved.pump:
            return None
        return self._fit(CatalogueCurve(**self.saved.pump))

    def ranking(self) -> Ranking:
        return rank(catalogue_offers(self._session), self.enquiry, Order(self.conditions.order))

    def save_conditions(self, typed: Json, stamp: Stamp) -> None:
        """Keep the conditions that differ from the defaults.

        The rest go on following the study and its site.
        """
        defaults = Conditions.model_construct(**self.default_conditions)
        values = {name: typed.get(name) for name in self.default_conditions}
        differences = audit.differences(defaults, values)
        changed = {name: value for name, (_default, value) in differences.items()}
        with writing(self._session):
            audit.save(self._session, self.saved, {"conditions": changed}, stamp)

    def choose(self, curve: CatalogueCurve | None, stamp: Stamp) -> None:
        """Keep a copy of this curve as the study's pump. None clears the choice."""
        with writing(self._session):
            pump = {}
            if curve:
                require_suitable(self._fit(curve))
                pump = curve.model_dump(mode="json")
            audit.save(self._session, self.saved, {"pump": pump}, stamp)

    def _fit(self, curve: CatalogueCurve) -> Fit:
        return fit_of(CatalogueOffer.from_curve(curve), self.enquiry)

    def adjustment(self, fit: Fit) -> str:
        """The stages, and the trim or speed, with which a suitable pump meets the duty."""
        if fit.faults:
            return ""
        offer = fit.offer
        changes = []
        if isinstance(offer, CatalogueOffer) and offer.stages != offer.curve.stages:
            changes.append(ngettext("%(num)s stage", "%(num)s stages", offer.stages or 1))
        if fit.scale != 1:
            changes.append(self._trim_or_speed(fit))
        return " · ".join(changes) if changes else _("As it is")

    def _trim_or_speed(self, fit: Fit) -> str:
        if self.conditions.adjustment == "trim":
            size = _scaled(fit.offer.impeller_m, fit.scale, Dimension.BORE)
            return _("Trim to %(size)s", size=size)
        speed = _scaled(fit.offer.speed_rpm, fit.scale, Dimension.SPEED)
        return _("Run at %(speed)s", speed=speed)

    def tiles(self, fit: Fit) -> list[Tile]:
        """The four figures by which pumps are compared."""
        yearly_energy = display.amount(KWH.stored.to_si(fit.yearly_kwh), Dimension.ENERGY)
        return [
            Tile(
                _("Efficiency"),
                _percent(fit.efficiency),
                _("at %(share)s of best flow", share=_percent(fit.best_flow_share)),
            ),
            Tile(
                _("NPSH margin"),
                display.amount(fit.npsh_margin_m, Dimension.HEIGHT),
                _("it needs %(npshr)s", npshr=display.amount(fit.npshr_m, Dimension.HEIGHT)),
            ),
            Tile(
                _("Motor"),
                display.amount(fit.motor_w, Dimension.SHAFT_POWER),
                _("loaded to %(share)s", share=_percent(fit.motor_load)),
            ),
            Tile(
                _("Life-cycle cost"),
                self._life_cycle_cost(fit),
                _("%(energy)s a year", energy=yearly_energy),
            ),
        ]

    def _life_cycle_cost(self, fit: Fit) -> str:
        currency = self.saved.site.currency
        if math.isfinite(fit.life_cycle_cost):
            return money(fit.life_cycle_cost, currency)
        if math.isfinite(fit.energy_cost):  # The pump's own price is not known.
            return f"≥ {money(fit.energy_cost, currency)}"
        return display.UNKNOWN

    @property
    def warnings(self) -> list[str]:
        """What the conditions leave unchecked, in words."""
        if self.conditions.npsha_m is None:
            return [_("Cavitation is not checked until the conditions give the NPSH available.")]
        return []

    def verdict(self, fit: Fit) -> list[tuple[str, str]]:
        """A pump's faults and then its reservations, each with its tone."""
        faults = [(text, "critical") for text in describe_flaws(fit, fit.faults)]
        reservations = [(text, "warning") for text in describe_flaws(fit, fit.reservations)]
        return faults + reservations

    def chart(self, fits: list[Fit]) -> Chart:
        """The design duty, and each pump's curve as it would be trimmed or run."""
        flow_unit = shown_unit(Dimension.FLOW)
        head_unit = shown_unit(Dimension.HEIGHT)
        traces = []
        for colour, fit in enumerate(fits):
            head_curve = PumpCurve(fit.offer.points).head
            scale = 1.0 if fit.faults else fit.scale
            flows_m3_s = head_curve.grid(_CURVE_POINTS)
            # By the affinity laws, flow goes with the scale and head with its square.
            flows = flow_unit.from_si(flows_m3_s * scale).tolist()
            heads = head_unit.from_si(head_curve(flows_m3_s) * scale**2)
            traces.append(Trace(fit.offer.name, flows, heads, colour=colour))
        duty_flow = [flow_unit.from_si(self.duty.flow_m3_s)]
        duty_head = head_unit.from_si(floats([self.duty.head_m]))
        traces.append(Trace(_("Design duty"), duty_flow, duty_head, "highlight", colour=len(fits)))
        x_label = _("Flow, %(unit)s", unit=flow_unit.symbol)
        return Chart(_("Head"), head_unit.symbol, traces, x_label)


def require_suitable(fit: Fit) -> None:
    """Refuse a pump that does not meet the duty, and say why."""
    if fit.faults:
        why = " ".join(describe_flaws(fit, fit.faults))
        raise RefusedError(
            _("%(name)s does not meet the duty. %(why)s", name=fit.offer.name, why=why)
        )


def _percent(share: float) -> str:
    return display.amount(share, Dimension.SHARE)


def _scaled(full_size: float | None, scale: float, dimension: Dimension) -> str:
    """Such as "180 mm (90.0 %)", or only the share if the full size is not known."""
    if not full_size:
        return _percent(scale)
    return f"{display.amount(full_size * scale, dimension)} ({_percent(scale)})"
