"""A well and its pump against each operating limit, as far as the tests and readings can tell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from scipy.constants import day, mega, minute
from sqlmodel import Session, col, select

from analytics.arrays import DAY_MS
from analytics.condition.findings import AlertKind, Severity
from analytics.hydraulics import well_limits as published
from analytics.hydraulics.curves import REACH
from analytics.hydraulics.well_log import WATCHFUL_GAP_MS, Seen, head_tells_shut_valve
from analytics.signals import Quantity
from analytics.timeline import JOIN_TOLERANCE_MS
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.engineering.wells.survey import Survey
from assetapp.engineering.wells.wording import WORDS, Limit
from assetapp.maintenance.alerts.models import Alert, Statement

# A level or a flow is judged over a day's cycle, and an event is remembered for a week.
_CYCLE_MS, _WEEK_MS = DAY_MS, 7 * DAY_MS
_OF_THE_WELL = (Limit.CAPACITY, Limit.SAND)
_AT_LEAST = (Limit.COVER, Limit.LEAST_FLOW, Limit.REST, Limit.INSULATION)
_DIMENSIONS = {
    Limit.COVER: Dimension.HEIGHT,
    Limit.CAPACITY: Dimension.SHARE,
    Limit.LEAST_FLOW: Dimension.FLOW,
    Limit.MOST_FLOW: Dimension.FLOW,
    Limit.SAND: Dimension.CONCENTRATION,
}
# For the rest, whose alerts name the unit in their words.
_UNITS = {
    Limit.SHUT_VALVE: ("min", minute),
    Limit.REST: ("min", minute),
    Limit.STANDSTILL: ("d", day),
    Limit.INSULATION: ("MΩ", mega),
}


@dataclass(frozen=True)
class Standing:
    """How one limit stands. `told_by` is an alert of the health checks that says the same."""

    limit: Limit
    allowed: float | None = None
    seen: Seen | None = None  # the worst of late
    broken: tuple[int, int] | None = None  # first and last seen
    lacks: str = ""
    told_by: Alert | None = None

    @property
    def label(self) -> str:
        return WORDS[self.limit].label

    @property
    def advice(self) -> str:
        return _(WORDS[self.limit].advice)

    @property
    def of_the_well(self) -> bool:
        return self.limit in _OF_THE_WELL

    @property
    def critical(self) -> bool:
        """The pump is about to draw air."""
        return bool(self.limit == Limit.COVER and self.seen and self.seen.value <= 0)

    @property
    def state(self) -> str:
        return _("Broken") if self.broken else _("Not watched") if self.lacks else _("Kept")

    @property
    def allowed_text(self) -> str:
        if self.allowed is None:
            return ""
        bound = "≥" if self.limit in _AT_LEAST else "≤"
        return f"{bound} {self._shown(self.allowed)}"

    @property
    def seen_text(self) -> str:
        return self._shown(self.seen.value) if self.seen else ""

    def statement(self, path: str) -> Statement | None:
        if not (self.broken and self.seen and self.allowed is not None) or self.told_by:
            return None
        words = WORDS[self.limit]
        return Statement(
            text=words.text,
            values={"seen": self._stated(self.seen.value), "allowed": self._stated(self.allowed)},
            task=words.task,
            advice=words.advice,
            path=path,
            since_ms=self.broken[0],
            latest_ms=self.broken[1],
            severity=Severity.CRITICAL if self.critical else Severity.WARNING,
        )

    def _stated(self, value: float) -> tuple[float, str]:
        if self.limit in _UNITS:
            return value / _UNITS[self.limit][1], Dimension.PLAIN.name
        return value, _DIMENSIONS[self.limit].name

    def _shown(self, value: float) -> str:
        number, dimension = self._stated(value)
        symbol = _UNITS[self.limit][0] if self.limit in _UNITS else ""
        return f"{display.amount(number, Dimension[dimension])} {symbol}".strip()


def standings(session: Session, survey: Survey) -> list[Standing]:
    found = {one.limit: one for one in (_capacity(survey), _sand(survey))}
    if pump := survey.pump_asset:
        checks = (_cover, _least_flow, _most_flow, _shut_valve, _rest, _standstill, _insulation)
        kinds = (AlertKind.OPERATING_RANGE, AlertKind.CAVITATION, AlertKind.DRY_RUNNING)
        query = select(Alert).where(Alert.asset_id == pump.id, col(Alert.kind).in_(kinds))
        alerts = session.exec(query.where(col(Alert.withdrawn).is_(False))).all()
        for one in (check(survey) for check in checks):
            found[one.limit] = replace(one, told_by=_told_by(one, alerts))
    no_pump = _("A pump listed under the well.")
    return [found.get(limit) or Standing(limit, lacks=no_pump) for limit in Limit]


def _told_by(standing: Standing, alerts: Sequence[Alert]) -> Alert | None:
    def says_the_same(alert: Alert) -> bool:
        match standing.limit, alert.kind:
            case Limit.COVER, AlertKind.CAVITATION:  # It does not tell of water down at the pump.
                return bool(standing.seen and standing.seen.value >= published.LEAST_COVER_M)
            case Limit.COVER | Limit.LEAST_FLOW | Limit.SHUT_VALVE, AlertKind.DRY_RUNNING:
                return True
            case Limit.LEAST_FLOW | Limit.SHUT_VALVE, AlertKind.OPERATING_RANGE:
                return alert.critical  # A warning is only about efficiency and wear.
        return (standing.limit, alert.kind) == (Limit.MOST_FLOW, AlertKind.OPERATING_RANGE)

    if not standing.broken:
        return None
    # A day's worst may come a little before the health checks are sure, or after they clear.
    first, last = from_ms(standing.broken[1] - _CYCLE_MS), from_ms(standing.broken[1] + _CYCLE_MS)
    near = (one for one in alerts if one.since <= last and (one.cleared or last) >= first)
    return next(filter(says_the_same, near), None)


def _judged(
    limit: Limit,
    allowed: float,
    values: Iterable[Seen | None],
    within_ms: int = 0,
    *,
    until_ms: int | None = None,
    slack: float = 1e-9,
) -> Standing:
    """By the worst value of the last while. A breach began after the last such while with none."""
    sign, series = -1 if limit in _AT_LEAST else 1, sorted(filter(None, values))
    start_ms = (until_ms or (series[-1].time_ms if series else 0)) - within_ms
    lately = [one for one in reversed(series) if one.time_ms >= start_ms]
    worst = max(lately, key=lambda one: sign * one.value, default=None)
    bad_ms: list[int] = []
    for one in reversed(series):
        if sign * (one.value - allowed) > slack * allowed:
            bad_ms.append(one.time_ms)
        elif one.time_ms < (bad_ms[-1] - within_ms if bad_ms else start_ms):
            break
    broken = (bad_ms[-1], bad_ms[0]) if bad_ms and bad_ms[0] >= start_ms else None
    return Standing(limit, allowed, worst, broken)


def _unless_unseen(standing: Standing, lacks: str) -> Standing:
    return standing if standing.seen else replace(standing, lacks=lacks)


def _cover(survey: Survey) -> Standing:
    flange_m, allowed = survey.well.top_flange_m, survey.least_cover_m
    if flange_m is None:
        return Standing(Limit.COVER, allowed, lacks=_("The depth of the pump's top flange."))
    lowest = filter(None, (day.lowest_m for day in survey.days))
    depths = [
        *((seen.time_ms, survey.depth_of(seen.value)) for seen in lowest),
        *((one.time_ms, one.pumping_m) for one in survey.tested),
    ]
    covers = (Seen(time_ms, flange_m - at_m) for time_ms, at_m in depths if at_m is not None)
    return _unless_unseen(_judged(Limit.COVER, allowed, covers, _CYCLE_MS), _("A pumping level."))


def _capacity(survey: Survey) -> Standing:
    course, first = survey.capacity_course, survey.first_capacity_m2_s
    allowed = survey.well.most_capacity_loss
    if not (course and first) or course.values.size < 2:
        lacks = _("Two tests, or two weeks of readings, with both levels and a measured flow.")
        return Standing(Limit.CAPACITY, allowed, lacks=lacks)
    losses = map(Seen, map(int, course.time_ms), map(float, (1 - course.values / first).clip(0)))
    standing = _judged(Limit.CAPACITY, allowed, losses)
    if standing.broken and len(set(standing.broken)) == 1 and not course.worsening(-1):
        return replace(standing, broken=None, lacks=_("A second measurement, to confirm the loss."))
    return standing


def _least_flow(survey: Survey) -> Standing:
    if (best := survey.pump.best_flow_m3_s) is None:
        return Standing(Limit.LEAST_FLOW, lacks=_("The pump's best-efficiency flow."))
    allowed = published.least_flow_m3_s(best, cooling_sleeve=survey.well.cooling_sleeve)
    return _flow(survey, Limit.LEAST_FLOW, allowed, (day.least_flow_m3_s for day in survey.days))


def _most_flow(survey: Survey) -> Standing:
    if (flows := survey.pump.curve.head.flows).size < 3:
        return Standing(Limit.MOST_FLOW, lacks=_("A head curve of three points or more."))
    return _flow(survey, Limit.MOST_FLOW, flows[-1], (day.most_flow_m3_s for day in survey.days))


def _flow(survey: Survey, limit: Limit, allowed: float, flows: Iterable[Seen | None]) -> Standing:
    """Both are given at the curve's speed, and shown at the rated one."""
    scale = survey.pump.curve_speed_ratio
    rated = (Seen(one.time_ms, one.value * scale) for one in flows if one)
    slack = REACH if limit == Limit.MOST_FLOW else 0.0
    standing = _judged(limit, float(allowed * scale), rated, _CYCLE_MS, slack=slack)
    return _unless_unseen(standing, _("Readings of a flow meter, with the speed if it varies."))


def _events(
    survey: Survey, limit: Limit, allowed: float, events: Iterable[Seen | None], gap_s: float
) -> Standing:
    """What sparse readings do prove still counts, but their silence does not."""
    until_ms = survey.days[-1].last_ms if survey.days else None
    standing = _judged(limit, allowed, events, _WEEK_MS, until_ms=until_ms)
    if standing.broken or _logged_every(survey, gap_s):
        return standing
    lacks = _("Readings at most %(time)s apart.", time=display.span(gap_s))
    return Standing(limit, allowed, lacks=lacks)


def _logged_every(survey: Survey, gap_s: float) -> bool:
    return any(day.gap_s is not None and day.gap_s <= gap_s for day in survey.days[-2:])


def _shut_valve(survey: Survey) -> Standing:
    allowed, last = published.LONGEST_SHUT_S, survey.last
    if not (
        Quantity.FLOW in last or (Quantity.HEAD in last and head_tells_shut_valve(survey.pump))
    ):
        lacks = _("A flow meter, or the head and a curve that falls clearly from no flow.")
        return Standing(Limit.SHUT_VALVE, allowed, lacks=lacks)
    runs = (day.shut_s for day in survey.days)
    return _events(survey, Limit.SHUT_VALVE, allowed, runs, JOIN_TOLERANCE_MS / 1000)


def _rest(survey: Survey) -> Standing:
    motor, rpm, allowed = survey.pump.motor, survey.pump.rated_speed_rpm, survey.well.least_rest_s
    if allowed is None:
        if not (motor.power_w and motor.voltage_v and rpm):
            return Standing(Limit.REST, lacks=_("The motor's rated power, voltage and speed."))
        poles = published.poles_of(rpm)
        allowed = poles and published.least_rest_s(motor.power_w, poles, motor.voltage_v)
    if not allowed:
        return Standing(
            Limit.REST, lacks=_("The maker's least rest: none is known for this motor.")
        )
    return _events(survey, Limit.REST, allowed, (day.rest_s for day in survey.days), allowed / 3)


def _standstill(survey: Survey) -> Standing:
    """By a log with no gaps or by the hour counter. Either can show that it ran after all."""
    allowed, days, counter = survey.well.longest_standstill_s, survey.days, survey.counter_stood
    ran_ms = max((day.ran_ms for day in days if day.ran_ms), default=0)
    spans = [(max(counter[0], ran_ms), max(counter[1], ran_ms))] if counter else []
    if _logged_every(survey, WATCHFUL_GAP_MS / 1000):
        gaps_ms = [day.unwatched_ms or 0 for day in days]
        spans.append((max(ran_ms, *gaps_ms, counter[0] if counter else 0), days[-1].last_ms))
    if not spans:
        lacks = _("An hour counter, or readings at most an hour apart.")
        return Standing(Limit.STANDSTILL, allowed, lacks=lacks)
    since_ms, last_ms = max(spans, key=lambda span: span[1] - span[0])
    stood = Seen(last_ms, max(last_ms - since_ms, 0) / 1000)
    broken = (since_ms + int(allowed * 1000), last_ms) if stood.value > allowed else None
    return Standing(Limit.STANDSTILL, allowed, stood, broken)


def _tested(survey: Survey, name: str) -> Iterable[Seen]:
    """Of one day's tests the last counts, as it may follow a repair."""
    values = ((survey.time_of(test), getattr(test, name)) for test in survey.tests)
    by_day = {time_ms: value for time_ms, value in values if value is not None}
    return map(Seen, by_day, by_day.values())


def _sand(survey: Survey) -> Standing:
    standing = _judged(Limit.SAND, survey.well.most_sand_kg_m3, _tested(survey, "sand_kg_m3"))
    return _unless_unseen(standing, _("A test with the sand content."))


def _insulation(survey: Survey) -> Standing:
    if not (voltage_v := survey.pump.motor.voltage_v):
        return Standing(Limit.INSULATION, lacks=_("The motor's rated voltage."))
    allowed = published.least_insulation_ohm(voltage_v)
    standing = _judged(Limit.INSULATION, allowed, _tested(survey, "insulation_ohm"))
    return _unless_unseen(standing, _("A test with the insulation resistance."))
