"""Notices, against a real SMTP server and a real HTTP endpoint on loopback."""

import json
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from sqlmodel import select

from assetapp.condition.health.refresh import refresh
from assetapp.core.values.times import Stamp, utc_now
from assetapp.maintenance.alerts import service as alerts
from assetapp.maintenance.alerts.announce import announce
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.work_orders.faults import escalate_faults, report_fault
from assetapp.plant.accounts.service import save_user
from assetapp.plant.notices.outbox import deliver
from assetapp.plant.notices.service import save_destination, save_settings
from assetapp.workflows.orders.assigning import assign_order
from assetapp.workflows.orders.editing import edit_order
from assetapp.workflows.plans.sweep import sweep
from tests.support.common import STAMP, at

START = at("2025-03-08 15:00")


class Scene:
    """Two sites, a mail server, and a clock that the test moves, in minutes from the start."""

    def __init__(self, plant, users, mailbox):
        self.plant = plant
        self.session = plant.session
        self.users = users
        self.mailbox = mailbox
        plant.load("assets", "tag,site,time zone\nA,North,America/New_York\nB,South,UTC")
        save_settings(self.session, mailbox.settings | {"address": "http://plant.test"}, STAMP)

    def tell(self, role, **values):
        save_destination(self.session, None, {"user_id": self.users[role].id, **values}, STAMP)

    def shake(self, tag, mm_s, minute=0):
        when = START + timedelta(minutes=minute)
        self.plant.load("readings", f"time,vibration [mm/s]\n{when},{mm_s}", asset=tag)
        refresh(self.session, self.plant.asset(tag).id, max(when, START))

    def mail_at(self, minute):
        """Who gets what when the job runs then."""
        now = START + timedelta(minutes=minute)
        before = len(self.mailbox.messages)
        announce(self.session, now)
        escalate_faults(self.session, now)
        self.failures = list(deliver(self.session, now))
        new_mail = self.mailbox.messages[before:]
        return [(mail["To"].partition("@")[0], mail["Subject"]) for mail in new_mail]

    @property
    def alert(self):
        return self.session.exec(select(Alert)).one()


@pytest.fixture
def scene(plant, users, mailbox):
    return Scene(plant, users, mailbox)


def test_notices_go_by_user_site_and_severity_and_only_once(scene, mailbox):
    scene.tell("planner")
    scene.tell("admin", least_severity=2)
    scene.tell("technician", site_id=scene.plant.asset("B").site_id)
    scene.shake("A", 6)
    assert scene.mail_at(0) == [("planner", "Warning: Vibration, A (North)")]
    assert "zone C" in mailbox.messages[0].get_content()
    assert "http://plant.test/alerts/1" in mailbox.messages[0].get_content()
    scene.shake("A", 6.5, 60)
    assert scene.mail_at(60) == []
    scene.shake("A", 9, 120)
    assert sorted(scene.mail_at(120)) == [
        (role, "Critical: Vibration, A (North)") for role in ("admin", "planner")
    ]


def test_a_mail_server_that_is_down_loses_nothing(scene, mailbox):
    scene.tell("planner")
    mailbox.stop()
    scene.shake("A", 9)
    for minute in (0, 30, 600):
        assert scene.mail_at(minute) == []
        assert "planner@plant.test: Connection error" in scene.failures[0]
    mailbox.start()
    assert scene.mail_at(700) == [("planner", "Critical: Vibration, A (North)")]
    assert scene.mail_at(800) == []


def test_a_digest_comes_at_the_sites_hour_across_a_clock_change(scene, mailbox):
    scene.tell("planner", delivery="digest")
    scene.shake("A", 6)
    report_fault(scene.session, {"asset_id": 1, "title": "Smells hot"}, Stamp(START))
    # New York goes on summer time that night, so 07:00 is 11:00 UTC, 20 hours on.
    assert scene.mail_at(0) == scene.mail_at(20 * 60 - 1) == []
    assert scene.mail_at(20 * 60) == [("planner", "2 notices from assetapp")]
    assert all(words in mailbox.messages[0].get_content() for words in ("Smells hot", "zone C"))


@pytest.mark.parametrize("answer", [None, alerts.acknowledge, alerts.make_order])
def test_a_critical_alert_that_nobody_answers_is_escalated_once(scene, answer):
    scene.tell("admin", delivery="escalation")
    scene.shake("A", 9)
    assert scene.mail_at(0) == scene.mail_at(59) == []
    if answer:
        answer(scene.session, scene.alert, Stamp(START))
    assert scene.mail_at(60) == (
        [] if answer else [("admin", "Not acknowledged: Vibration, A (North)")]
    )
    assert scene.mail_at(600) == []


@pytest.mark.parametrize("taken_up", [False, True])
def test_a_stop_that_nobody_takes_up_is_escalated_once(scene, taken_up):
    scene.tell("admin", delivery="escalation")
    order = report_fault(
        scene.session, {"asset_id": 1, "title": "Dead"}, Stamp(START), stopped=True
    )
    if taken_up:
        assign_order(scene.session, order, scene.users["technician"].id, Stamp(START))
    mail_counts = [len(scene.mail_at(minute)) for minute in (59, 60, 600)]
    assert mail_counts == ([0, 0, 0] if taken_up else [0, 1, 0])


def test_restricting_an_order_stops_what_has_not_gone_out(scene):
    scene.tell("viewer", delivery="digest")
    order = report_fault(scene.session, {"asset_id": 1, "title": "Secret"}, Stamp(START))
    edit_order(scene.session, order, {"restricted": True}, Stamp(START))
    assert scene.mail_at(48 * 60) == []


def test_a_snooze_is_quiet_until_it_ends(scene):
    scene.tell("planner")
    scene.tell("admin", delivery="escalation")
    scene.shake("A", 9)
    scene.mail_at(0)
    alerts.snooze(scene.session, scene.alert, timedelta(hours=8), Stamp(START))
    assert scene.mail_at(479) == []
    assert scene.mail_at(480) == [("planner", "Critical: Vibration, A (North)")]


def test_a_snoozed_warning_that_turns_critical_is_told(scene):
    scene.tell("planner")
    scene.shake("A", 6)
    alerts.snooze(scene.session, scene.alert, timedelta(days=7), Stamp(START))
    scene.shake("A", 9, 120)
    assert len(scene.mail_at(120)) == 1


def test_old_history_is_not_told_until_the_problem_is_seen_again(scene):
    scene.tell("planner")
    for week in range(-60, -4, 4):
        scene.shake("A", 9 if week % 8 == 0 else 2, week * 7 * 24 * 60)
    assert len(scene.plant.condition_alerts()) == 7
    assert scene.mail_at(0) == []
    scene.shake("A", 9)
    assert len(scene.mail_at(0)) == 1


@pytest.mark.parametrize(("due", "told"), [("2025-03-10", 1), ("2024-03-10", 0)])
def test_planned_work_is_told_unless_its_date_is_long_past(scene, due, told):
    scene.tell("planner")
    scene.plant.load("plans", f"asset,task,every,first due,lead days\nA,Overhaul,5 years,{due},30")
    sweep(scene.session, scene.session.exec(select(Plan)).one(), START)
    assert len(scene.mail_at(0)) == told


def test_only_the_assignee_is_told_of_an_assignment_and_once(scene, sign_in):
    scene.tell("technician", least_severity=2)
    scene.tell("admin")
    planner = sign_in("planner")
    planner.submit("/orders/new", asset_id=1, title="Fix", assignee_id=scene.users["technician"].id)
    planner.submit("/orders/1/edit", title="Fix it")
    now_min = (utc_now() - START) / timedelta(minutes=1)
    assert scene.mail_at(now_min + 1) == [("technician", "WO-00001 is assigned to you: A (North)")]


def test_a_disabled_user_is_not_told(scene):
    scene.tell("planner")
    save_user(scene.session, scene.users["planner"], {"active": False}, STAMP)
    scene.shake("A", 9)
    assert scene.mail_at(0) == []


def test_names_stay_text_in_mail(scene, mailbox):
    scene.tell("planner")
    report_fault(
        scene.session, {"asset_id": 1, "title": "<b>Presión</b>\nBcc: x@plant.test"}, Stamp(START)
    )
    scene.mail_at(0)
    [mail] = mailbox.messages
    assert (mail.get_content_type(), mail["Bcc"]) == ("text/plain", None)
    assert "<b>Presión</b>" in mail.get_content()


def test_chat_goes_through_apprise(scene):
    received = []

    class Chat(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Chat) as chat:
        threading.Thread(target=chat.handle_request, daemon=True).start()
        save_destination(
            scene.session, None, {"url": f"json://127.0.0.1:{chat.server_port}/"}, STAMP
        )
        scene.shake("B", 9)
        scene.mail_at(0)
    assert [message["title"] for message in received] == ["Critical: Vibration, B (South)"]


@pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")  # inside aiosmtpd
def test_an_admin_sets_it_up_and_sends_a_test_and_no_secret_shows(sign_in, users, mailbox):
    admin = sign_in("admin")
    secret = "p@ss: w/rd&%41"
    assert admin.submit("/notices/destinations/new", url="nonsense").error_at("url")
    admin.submit("/notices/destinations/new", user_id=users["planner"].id)
    assert "No mail server is set" in admin.press("/notices/destinations/1/test").text
    admin.submit(
        "/notices/settings", **mailbox.settings, mail_user="me@plant.test", mail_password=secret
    )
    admin.submit("/notices/settings", digest_hour="6")
    assert "A test was sent" in admin.press("/notices/destinations/1/test").text
    assert mailbox.logins == [("me@plant.test", secret)]
    assert [mail["To"] for mail in mailbox.messages] == ["planner@plant.test"]

    admin.submit("/notices/destinations/new", url=f"json://127.0.0.1:{mailbox.port}/hook-secret")
    for path in ("/notices", "/notices/settings", "/notices/destinations/2", "/changes"):
        assert not any(word in str(admin.open(path).html) for word in ("w/rd", "hook-secret"))
