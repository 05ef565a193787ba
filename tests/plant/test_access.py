import re

import pytest

from assetapp.app import create_app
from assetapp.core.settings import Settings
from assetapp.plant.accounts.access import RULES
from assetapp.plant.accounts.service import setup_token
from tests.support.commands import cli
from tests.support.common import PASSWORD
from tests.support.visitor import Visitor

ROLES = ["viewer", "technician", "planner", "admin"]
# Who may open what, written out so that a change to a route's rule has to be made twice.
# Some of the public ones take a signed token in place of a sign-in.
PUBLIC = {
    "accounts.sign_in",
    "accounts.setup",
    "resets.ask",
    "resets.reset",
    "jobs.healthz",
    "plotly",
    "offline_worker",
    "inspecting.send",
    "calendar.feed",
    "api_docs.description",
    "api_docs.page",
}
LEAST_ROLE = {
    "viewer": """accounts.sign_out accounts.preferences
        accounts.change_password assets.register assets.sites
        readings.asset_points readings.point_readings work_orders.orders work_orders.new_fault
        order_records.comment alerts.alerts plans.plans parts.parts libraries.lubrication
        calendar.month calendar.workload calendar.my_work inspections.inspections
        inspections.routes troubleshooting.guide reports.plan reports.card overview.dashboard
        overview.asset overview.alert overview.order inspecting.inspection inspecting.scanned
        overview.file overview.part overview.life exports.exports exports.export
        waveforms.waveforms waveforms.waveform waveforms.original life_data.components
        life_data.component overview.health alerts.track_record exports.template
        overview.curve_catalogue overview.catalogue_curve tokens.tokens tokens.revoke
        systems.systems systems.system systems.of_pump networks.networks networks.network
        networks.file wells.wells wells.well wells.tests energy.site_account energy.pump_account
        energy.records water.site_account savings.savings savings.pump savings.measure
        savings.promise reports.energy reports.management reports.asset archive.reports
        archive.archived indicators.indicators indicators.indicator overview.search
        studies.studies studies.replacement studies.new studies.study studies.sheet
        study_pumps.ranking study_tables.tables study_tables.table""",
    "technician": """readings.add_point readings.void order_forms.new_order alerts.make_order
        alerts.acknowledge alerts.snooze order_records.tick order_records.add_labour
        order_records.add_cost order_records.remove_cost order_records.issue_part
        order_records.return_part parts.receive inspections.start_round reports.labels
        inspecting.inspect inspecting.walk_round order_steps.take_step overview.add_file
        overview.remove_file imports.upload imports.one_import imports.bad_rows imports.undo
        imports.past_imports waveforms.upload waveforms.edit
        waveforms.edit_place waveforms.remove alerts.give_verdict wells.edit_test
        studies.save_new studies.save studies.copy studies.update_tables
        study_pumps.edit_conditions study_pumps.choose""",
    "planner": """assets.edit_asset assets.edit_curve assets.edit_site readings.edit_limits
        order_forms.edit_order order_records.defer plan_forms.edit_plan
        parts.edit_part parts.edit_stock
        libraries.all_libraries libraries.name_library plan_forms.library libraries.edit_task
        libraries.remove_task libraries.edit_lubrication libraries.remove_lubrication
        inspections.all_templates inspections.edit_template inspections.edit_stops
        overview.relearn overview.remove_period readings.edit_accuracy jobs.status
        imports.remove_mapping overview.use_curve overview.remove_curve sensors.sensors
        sensors.edit_mapping sensors.remove_mapping sensors.forget_listener pipework.edit_system
        pipework.remove_system pipework.edit_section pipework.remove_section pipework.fit
        pipework.forget_fit network_parts.edit_network network_parts.remove_network
        network_parts.edit_part network_parts.remove_part network_parts.link_pump wells.edit_well
        wells.remove_test wells.adopt_capacity energy.state_use energy.edit_record
        energy.remove_record water.edit_record water.remove_record savings.edit_quote
        savings.order_measure savings.edit_stated savings.edit_terms archive.edit_schedule
        archive.remove_schedule archive.print_now overview.edit_offer studies.remove
        study_install.install study_pumps.hold study_tables.edit study_tables.restore""",
    "admin": """accounts.users accounts.edit_user notices.notices notices.edit_settings
        notices.edit_destination notices.send_test overview.changes overview.edit_organisation
        archive.remove_report jobs.edit_backups""",
}
NEEDS = {endpoint: role for role, text in LEAST_ROLE.items() for endpoint in text.split()}


def routes(app):
    for rule in app.url_map.iter_rules():
        if not rule.endpoint.endswith("static"):
            path = re.sub("<[^>]*>", "1", rule.rule.replace("<kind>", "readings"))
            yield from ((rule.endpoint, method, path) for method in rule.methods & {"GET", "POST"})


def test_every_route_declares_the_expected_rule(app):
    declared = {endpoint: RULES[app.view_functions[endpoint]] for endpoint, *_ in routes(app)}
    assert declared == NEEDS | dict.fromkeys(PUBLIC)


def test_a_route_with_no_rule_is_closed(app):
    app.add_url_rule("/forgotten", view_func=lambda: "open")
    assert app.test_client().get("/forgotten").status_code == 403


def test_a_visitor_is_sent_to_sign_in(app):
    for endpoint, method, path in routes(app):
        if endpoint not in PUBLIC:
            assert app.test_client().open(path, method=method).location.startswith("/sign-in")


# The viewer, who is refused most, runs in the quick tests. The others open nearly every page.
@pytest.mark.parametrize(
    "role", ["viewer", *(pytest.param(role, marks=pytest.mark.slow) for role in ROLES[1:])]
)
def test_a_role_is_let_in_only_where_it_belongs_and_posts_need_a_token(app, sign_in, role):
    client = sign_in(role).client
    for endpoint, method, path in routes(app):
        with client.open(path, method=method) as response:
            if ROLES.index(role) < ROLES.index(NEEDS.get(endpoint, "viewer")):
                assert response.status_code == 403, path
            elif method == "POST":
                assert response.status_code == 400, path
            else:
                assert response.status_code in (200, 302, 404), path


def test_the_first_admin_is_made_by_a_link_that_works_once(app):
    visitor = Visitor(app)
    link = f"/setup/{setup_token(app.secret_key)}"
    assert visitor.open("/setup/guess").status == 404
    refused = visitor.submit(link, email="a@plant.test", password="short")
    assert "at least 8" in refused.error_at("password")
    assert visitor.submit(link, email="a@plant.test", password=PASSWORD).path == "/"
    assert visitor.open("/users").status == 200
    assert Visitor(app).open(link).status == 404


def test_each_installation_has_a_lasting_key_of_its_own(app, tmp_path):
    others = [create_app(), create_app(Settings(home=tmp_path / "other", database_url=None))]
    assert [other.secret_key == app.secret_key for other in others] == [True, False]
    for other in others:
        other.extensions["engine"].dispose()


@pytest.mark.parametrize("email", ["viewer@plant.test", "nobody@plant.test"])
def test_a_wrong_password_does_not_tell_whether_the_account_exists(app, users, email):
    page = Visitor(app).submit("/sign-in", email=email, password="wrong password")
    assert "The e-mail or the password is wrong." in page.text


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/plans", "/plans"), ("//other.test", "/"), ("/%5Cother.test", "/")]
)
def test_sign_in_leads_only_to_our_own_pages(app, users, wanted, reached):
    page = Visitor(app).submit(
        f"/sign-in?next={wanted}", email="Viewer@Plant.test", password=PASSWORD
    )
    assert page.path == reached


def test_an_admin_adds_and_disables_users(app, sign_in):
    admin = sign_in("admin")
    new = {"email": "new@plant.test", "password": PASSWORD}
    admin.submit("/users/new", **new)
    assert "already has" in admin.submit("/users/new", **new).error_at("email")
    visitor = Visitor(app)
    assert visitor.submit("/sign-in", **new).path == "/"
    admin.submit("/users/5", active="no")
    assert visitor.open("/").path.startswith("/sign-in")
    assert visitor.submit("/sign-in", **new).status == 422


def test_the_only_admin_stays_one(sign_in, users):
    page = sign_in("admin").submit(f"/users/{users['admin'].id}", role="viewer")
    assert "only admin" in page.text


def test_a_new_password_ends_other_sign_ins(sign_in):
    here = sign_in("viewer")
    there = sign_in("viewer")
    refused = here.submit("/account/password", current="guess", password="a new password")
    assert refused.status == 422
    assert here.submit("/account/password", current=PASSWORD, password="a new password").path == "/"
    assert there.open("/").path.startswith("/sign-in")


def test_users_by_command(app):
    add = ["user", "add", "t@plant.test", "--role", "technician", "--password-stdin"]
    cli(*add, stdin="first password\n")
    assert "already has" in cli(*add, stdin="first password\n", status=1).stderr
    cli("user", "password", "t@plant.test", "--password-stdin", stdin=f"{PASSWORD}\n")
    assert Visitor(app).submit("/sign-in", email="t@plant.test", password=PASSWORD).path == "/"
