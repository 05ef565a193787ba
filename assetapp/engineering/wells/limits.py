"""A well and its pump against each operating limit, as far as the tests and readings can tell."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sqlmodel import Session, col, select

from analytics.arrays import DAY_MS
from analytics.condition.findings import AlertKind
from analytics.hydraulics import well_limits as published
from analytics.hydraulics.curves import REACH
from analytics.hydraulics.well_log import WATCHFUL_GAP_MS, Seen, head_tells_shut_valve
from analytics.signals import Quantity
from analytics.timeline import JOIN_TOLERANCE_MS
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.times import from_ms
from assetapp.engineering.wells.log import Standstill
from assetapp.engineering.wells.status import Breach, LimitStatus, judge_values
from assetapp.engineering.wells.survey import Survey
from assetapp.engineering.wells.wording import Limit
from assetapp.maintenance.alerts.models import Alert

# A level or a flow is judged over a day's cycle, and an event is remembered for a week.
_CYCLE_MS = DAY_MS
_EVENT_MEMORY_MS = 7 * DAY_MS
# A rest is watched only if readings come at least this many times in the least rest.
_READINGS_PER_REST = 3
# The health checks' alerts that can say the same as a broken limit.
_HEALTH_ALERT_KINDS = (AlertKind.OPERATING_RANGE, AlertKind.CAVITATION, AlertKind.DRY_RUNNING)


def limit_statuses(session: Session, survey: Survey) -> list[LimitStatus]:
    """How each limit stands, in the order of `Limit`."""
    statuses = [_capacity(survey), _sand(survey)]
    if survey.pump_asset:
        query = select(Alert).where(
            Alert.asset_id == survey.pump_asset.id,
            col(Alert.kind).in_(_HEALTH_ALERT_KINDS),
            col(Alert.withdrawn).is_(False),
        )
        alerts = session.exec(query).all()
        for check in (
            _cover,
            _least_flow,
            _most_flow,
            _shut_valve,
            _rest,
            _standstill,
            _insulation,
        ):
            status = check(survey)
            statuses.append(replace(status, raised_as=_matching_alert(status, alerts)))
    by_limit = {status.limit: status for status in statuses}
    no_pump = _("A pump listed under the well.")
    return [by_limit.get(limit) or LimitStatus(limit, lacks=no_pump) for limit in Limit]


def _matching_alert(status: LimitStatus, alerts: Sequence[Alert]) -> Alert | None:
    """An alert of the health checks that reports the same breach, at about the same time."""
    if status.broken is None:
        return None
    # A day's worst may come a little before the health checks are sure, or after they clear.
    first = from_ms(status.broken.latest_ms - _CYCLE_MS)
    last = from_ms(status.broken.latest_ms + _CYCLE_MS)
    for alert in alerts:
        was_open = alert.since <= last and (alert.cleared is None or alert.cleared >= first)
        if was_open and _says_the_same(alert, status):
            return alert
    return None


def _says_the_same(alert: Alert, status: LimitStatus) -> bool:
    match status.limit, alert.kind:
        case Limit.COVER, AlertKind.CAVITATION:
            # A cavitation alert does not say that the water is down at the pump.
            return status.seen is not None and status.seen.value >= published.LEAST_COVER_M
        case Limit.COVER | Limit.LEAST_FLOW | Limit.SHUT_VALVE, AlertKind.DRY_RUNNING:
            return True
        case Limit.LEAST_FLOW | Limit.SHUT_VALVE, AlertKind.OPERATING_RANGE:
            return alert.critical  # A warning is only about efficiency and wear.
        case Limit.MOST_FLOW, AlertKind.OPERATING_RANGE:
            return True
        case _:
            return False


def _lacking_if_unseen(status: LimitStatus, lacks: str) -> LimitStatus:
    return status if status.seen else replace(status, lacks=lacks)


def _cover(survey: Survey) -> LimitStatus:
    """The water over the pump's top flange, at each day's lowest level and at each test."""
    flange_m = survey.well.top_flange_m
    allowed_m = survey.least_cover_m
    if flange_m is None:
        return LimitStatus(Limit.COVER, allowed_m, lacks=_("The depth of the pump's top flange."))
    depths = [(levels.time_ms, levels.pumping_m) for levels in survey.tested]
    for day in survey.days:
        if day.lowest_m:
            depths.append((day.lowest_m.time_ms, survey.depth_of(day.lowest_m.value)))
    covers = [
        Seen(time_ms, flange_m - depth_m) for time_ms, depth_m in depths if depth_m is not None
    ]
    status = judge_values(Limit.COVER, allowed_m, covers, window_ms=_CYCLE_MS)
    return _lacking_if_unseen(status, _("A pumping level."))


def _capacity(survey: Survey) -> LimitStatus:
    """The share of its first specific capacity that the well has lost."""
    course = survey.capacity_course
    first_m2_s = survey.first_capacity_m2_s
    allowed = survey.well.most_capacity_loss
    if not (course and first_m2_s) or course.values.size < 2:
        lacks = _("Two tests, or two weeks of readings, with both levels and a measured flow.")
        return LimitStatus(Limit.CAPACITY, allowed, lacks=lacks)
    lost_shares = (1 - course.values / first_m2_s).clip(min=0)
    losses = [
        Seen(int(time_ms), float(share))
        for time_ms, share in zip(course.time_ms, lost_shares, strict=True)
    ]
    status = judge_values(Limit.CAPACITY, allowed, losses)
    seen_once = status.broken and status.broken.since_ms == status.broken.latest_ms
    if seen_once and not survey.capacity_decline:
        return replace(status, broken=None, lacks=_("A second measurement, to confirm the loss."))
    return status


def _least_flow(survey: Survey) -> LimitStatus:
    """The flow that cools the motor."""
    best_m3_s = survey.pump.best_flow_m3_s
    if best_m3_s is None:
        return LimitStatus(Limit.LEAST_FLOW, lacks=_("The pump's best-efficiency flow."))
    allowed_m3_s = published.least_flow_m3_s(best_m3_s, cooling_sleeve=survey.well.cooling_sleeve)
    flows = [day.least_flow_m3_s for day in survey.days]
    return _judge_flows(survey, Limit.LEAST_FLOW, allowed_m3_s, flows, tolerance=0.0)


def _most_flow(survey: Survey) -> LimitStatus:
    """The end of the maker's curve."""
    curve_m3_s = survey.pump.curve.head.flows
    if curve_m3_s.size < 3:
        return LimitStatus(Limit.MOST_FLOW, lacks=_("A head curve of three points or more."))
    flows = [day.most_flow_m3_s for day in survey.days]
    return _judge_flows(survey, Limit.MOST_FLOW, curve_m3_s[-1], flows, tolerance=REACH)


def _judge_flows(
    survey: Survey,
    limit: Limit,
    allowed_m3_s: float,
    flows: Iterable[Seen | None],
    *,
    tolerance: float,
) -> LimitStatus:
    """The limit and the flows are given at the curve's speed, and shown at the rated speed."""
    ratio = survey.pump.curve_speed_ratio
    at_rated_speed = [Seen(flow.time_ms, flow.value * ratio) for flow in flows if flow]
    status = judge_values(
        limit, float(allowed_m3_s * ratio), at_rated_speed, window_ms=_CYCLE_MS, tolerance=tolerance
    )
    return _lacking_if_unseen(status, _("Readings of a flow meter, with the speed if it varies."))


def _shut_valve(survey: Survey) -> LimitStatus:
    """The longest run against a shut valve."""
    allowed_s = published.LONGEST_SHUT_S
    told_by_flow = Quantity.FLOW in survey.last_values
    told_by_head = Quantity.HEAD in survey.last_values and head_tells_shut_valve(survey.pump)
    if not (told_by_flow or told_by_head):
        lacks = _("A flow meter, or the head and a curve that falls clearly from no flow.")
        return LimitStatus(Limit.SHUT_VALVE, allowed_s, lacks=lacks)
    runs = [day.shut_s for day in survey.days]
    max_gap_s = JOIN_TOLERANCE_MS / 1000
    return _judge_events(survey, Limit.SHUT_VALVE, allowed_s, runs, max_gap_s=max_gap_s)


def _rest(survey: Survey) -> LimitStatus:
    """The shortest rest between a stop and the next start."""
    allowed_s = survey.well.least_rest_s
    if allowed_s is None:
        motor = survey.pump.motor
        speed_rpm = survey.pump.rated_speed_rpm
        if not (motor.power_w and motor.voltage_v and speed_rpm):
            return LimitStatus(Limit.REST, lacks=_("The motor's rated power, voltage and speed."))
        poles = published.poles_of(speed_rpm)
        if poles:
            allowed_s = published.least_rest_s(motor.power_w, poles, motor.voltage_v)
    if not allowed_s:
        lacks = _("The maker's least rest: none is known for this motor.")
        return LimitStatus(Limit.REST, lacks=lacks)
    rests = [day.rest_s for day in survey.days]
    max_gap_s = allowed_s / _READINGS_PER_REST
    return _judge_events(survey, Limit.REST, allowed_s, rests, max_gap_s=max_gap_s)


def _judge_events(
    survey: Survey,
    limit: Limit,
    allowed_s: float,
    events: Iterable[Seen | None],
    *,
    max_gap_s: float,
) -> LimitStatus:
    """Judge the last week's events.

    Readings that are more than `max_gap_s` apart can prove a breach, but not that there was none.
    """
    until_ms = survey.days[-1].last_ms if survey.days else None
    status = judge_values(limit, allowed_s, events, window_ms=_EVENT_MEMORY_MS, until_ms=until_ms)
    if status.broken or _is_logged_every(survey, max_gap_s):
        return status
    lacks = _("Readings at most %(time)s apart.", time=display.span(max_gap_s))
    return LimitStatus(limit, allowed_s, lacks=lacks)


def _is_logged_every(survey: Survey, gap_s: float) -> bool:
    """Whether either of the last two logged days has readings at least that close together."""
    return any(day.gap_s is not None and day.gap_s <= gap_s for day in survey.days[-2:])


def _standstill(survey: Survey) -> LimitStatus:
    """How long the pump has stood still."""
    allowed_s = survey.well.longest_standstill_s
    standstills = _proven_standstills(survey)
    if not standstills:
        lacks = _("An hour counter, or readings at most an hour apart.")
        return LimitStatus(Limit.STANDSTILL, allowed_s, lacks=lacks)
    longest = max(standstills, key=lambda standstill: standstill.until_ms - standstill.since_ms)
    stood_s = max(longest.until_ms - longest.since_ms, 0) / 1000
    breach = None
    if stood_s > allowed_s:
        breach = Breach(longest.since_ms + int(allowed_s * 1000), longest.until_ms)
    return LimitStatus(Limit.STANDSTILL, allowed_s, Seen(longest.until_ms, stood_s), breach)


def _proven_standstills(survey: Survey) -> list[Standstill]:
    """The present standstill by the hour counter, and by a log with no gaps, if there is either.

    Each begins no earlier than the last run that the other shows.
    """
    days = survey.days
    counter = survey.counter_standstill
    last_run_ms = max((day.ran_ms for day in days if day.ran_ms), default=0)
    standstills = []
    if counter:
        last_run_ms = max(last_run_ms, counter.since_ms)
        standstills.append(Standstill(last_run_ms, max(counter.until_ms, last_run_ms)))
    if _is_logged_every(survey, WATCHFUL_GAP_MS / 1000):
        last_gap_ms = max(day.unwatched_ms or 0 for day in days)
        standstills.append(Standstill(max(last_run_ms, last_gap_ms), days[-1].last_ms))
    return standstills


def _sand(survey: Survey) -> LimitStatus:
    tested = _tested_values(survey, "sand_kg_m3")
    status = judge_values(Limit.SAND, survey.well.most_sand_kg_m3, tested)
    return _lacking_if_unseen(status, _("A test with the sand content."))


def _insulation(survey: Survey) -> LimitStatus:
    voltage_v = survey.pump.motor.voltage_v
    if not voltage_v:
        return LimitStatus(Limit.INSULATION, lacks=_("The motor's rated voltage."))
    allowed_ohm = published.least_insulation_ohm(voltage_v)
    status = judge_values(Limit.INSULATION, allowed_ohm, _tested_values(survey, "insulation_ohm"))
    return _lacking_if_unseen(status, _("A test with the insulation resistance."))


def _tested_values(survey: Survey, name: str) -> list[Seen]:
    """One field of the tests. A day's last test counts, as it may follow a repair."""
    by_day = {}
    for test in survey.tests:
        value = getattr(test, name)
        if value is not None:
            by_day[test.day] = Seen(survey.time_of(test), value)
    return list(by_day.values())
