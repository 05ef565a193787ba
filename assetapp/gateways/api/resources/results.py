"""Head, efficiency and NPSH, as worked out from the readings."""

from collections.abc import Iterable
from datetime import datetime

from sqlmodel import col, select

from analytics.performance import Note
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.gateways.api.paging import History, Page
from assetapp.gateways.api.references import TAG
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.schema import Output, about
from assetapp.gateways.api.units import UNIT, from_si
from assetapp.plant.accounts.models import Role
from assetapp.plant.readings.queries import Span
from assetapp.plant.results import models
from assetapp.plant.results.notes import NOTE_TEXTS

resource = Resource(
    "results",
    _l("Results"),
    _l("What a running pump's readings imply. The scheduled job works them out."),
)


class ResultNote(Output):
    code: str = about(_l("Such as no_flow. It never changes."))
    text: str


class Result(Output):
    asset: str = about(TAG)
    time: datetime
    flow_m3_h: float | None = about(_l("Flow. A note says if it is estimated."))
    head_m: float | None = about(_l("Head."))
    input_power_kw: float | None = about(_l("Electrical input power."))
    wire_to_water_pct: float | None = about(_l("Wire-to-water efficiency."))
    efficiency_pct: float | None = about(_l("Pump efficiency."))
    bep_flow_pct: float | None = about(_l("Share of best-efficiency flow."))
    npsha_m: float | None = about(_l("NPSH available."))
    npshr_m: float | None = about(_l("NPSH required."))
    npsh_margin_m: float | None = about(_l("NPSH margin."))
    plausible: bool = about(_l("If false, leave it out of trends and check the instruments."))
    notes: list[ResultNote] = about(_l("What was assumed, and why a value is null."))


@resource.operation(
    "GET /results", Role.VIEWER, _l("List results"), _l("Asset by asset, the oldest first.")
)
def list_results(query: History) -> Page[Result]:
    return query.page(_results_of)


def _results_of(asset_id: int, tag: str, span: Span, count: int) -> Iterable[tuple[int, Result]]:
    time_ms = col(models.Result.time_ms)
    query = select(models.Result).where(models.Result.asset_id == asset_id, time_ms.between(*span))
    for result in db().exec(query.order_by(time_ms).limit(count)):
        yield result.time_ms, _show(tag, result)


def _show(tag: str, result: models.Result) -> Result:
    metre = UNIT[Dimension.HEIGHT]
    percent = UNIT[Dimension.SHARE]
    return Result(
        asset=tag,
        time=from_ms(result.time_ms),
        flow_m3_h=from_si(result.flow_m3_s, UNIT[Dimension.FLOW]),
        head_m=from_si(result.head_m, metre),
        input_power_kw=from_si(result.input_power_w, UNIT[Dimension.POWER]),
        wire_to_water_pct=from_si(result.wire_to_water, percent),
        efficiency_pct=from_si(result.efficiency, percent),
        bep_flow_pct=from_si(result.best_flow_share, percent),
        npsha_m=from_si(result.npsha_m, metre),
        npshr_m=from_si(result.npshr_m, metre),
        npsh_margin_m=from_si(result.npsh_margin_m, metre),
        plausible=not result.notes & Note.IMPLAUSIBLE,
        notes=[
            ResultNote(code=str(note.name).lower(), text=str(words))
            for note, words in NOTE_TEXTS.items()
            if result.notes & note
        ],
    )
