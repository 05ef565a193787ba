from datetime import date, timedelta

import pytest
from sqlmodel import select

from assetapp.core.values.times import Stamp
from assetapp.engineering.wells import service
from assetapp.engineering.wells.limits import limit_statuses
from assetapp.engineering.wells.survey import Survey
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.alerts.wording import summary
from assetapp.plant.assets.service import save_asset
from tests.support.common import at

NOW = Stamp(at("2026-06-01"))
ASSETS = """tag,type,site,time zone,altitude [m],rated speed [rpm],motor power [kW],\
rated voltage [V],rated current [A],suction level [m],discharge gauge height [m]
W,well,Works,UTC,0,,,,,,
P,pump,Works,UTC,0,2900,11,400,22,2,50"""
# H = 80 − Q²/64.8, with the best efficiency at 36 m³/h, which is 10 L/s.
CURVE = """asset,flow [m3/h],head [m],efficiency [%],npshr [m]
P,0,80,,
P,18,75,52.5,3
P,36,60,70,4
P,54,35,52.5,6"""


class Site:
    """A well whose pump is set at 50 m. A level reading of x is a depth of 48 − x."""

    def __init__(self, plant):
        self.plant = plant
        self.session = plant.session
        plant.load("assets", ASSETS)
        plant.load("curves", CURVE)
        self.well = plant.asset("W")
        self.pump = plant.asset("P")
        self.change(self.pump, parent_id=self.well.id)
        self.path = f"/wells/{self.well.id}"
        self.describe(depth_m=60.0, setting_m=50.0, top_flange_m=49.0)

    def change(self, asset, **values):
        save_asset(self.session, asset, values, NOW)

    def describe(self, **values):
        service.save_well(self.session, self.well, values, NOW)

    def test(self, day, static_m=None, pumping_m=None, flow_m3_s=None, **more):
        values = {"static_m": static_m, "pumping_m": pumping_m, "flow_m3_s": flow_m3_s, **more}
        values["day"] = date.fromisoformat(day)
        return service.save_test(self.session, self.well, None, values, NOW)

    def log(self, start, minutes, rows, columns="current [A],flow [m3/h],level [m]"):
        times = (at(start) + timedelta(minutes=index * minutes) for index in range(len(rows)))
        lines = (f"{time.isoformat()},P,{row}" for time, row in zip(times, rows, strict=True))
        outcome = self.plant.load("readings", "\n".join([f"time,asset,{columns}", *lines]))
        self.plant.run()
        return outcome

    def survey(self):
        self.session.rollback()
        return Survey.load(self.session, self.well, NOW.at)

    def standing(self, limit):
        statuses = limit_statuses(self.session, self.survey())
        return next(status for status in statuses if status.limit == limit)

    def alerts(self):
        self.session.rollback()
        query = select(Alert).where(Alert.kind == "operating-limit", Alert.cleared.is_(None))
        alerts = self.session.exec(query)
        return {(alert.asset.tag, alert.subject): summary(alert) for alert in alerts}


@pytest.fixture
def site(plant):
    return Site(plant)
