"""A well's charts, and its section with the levels marked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from analytics.arrays import floats
from analytics.hydraulics.well_log import Seen
from analytics.hydraulics.wells import Levels
from assetapp.core.charts import Chart, Guide, Style, Trace, local_times
from assetapp.core.language.i18n import _
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.engineering.wells.outlook import Outlook
from assetapp.engineering.wells.survey import Survey

# The drawing's own units: where the wellhead and the bottom are, and a line of text.
_TOP, _BOTTOM, _LINE = 22.0, 306.0, 19.0


@dataclass(frozen=True)
class Mark:
    label: str
    depth_m: float
    y: float
    label_y: float


def section_of(survey: Survey) -> dict[str, Mark]:
    """The known depths to scale, with their labels moved apart. Empty if none is known."""
    well, static, pumping = survey.well, survey.static, survey.pumping
    depths = {
        "head": (_("Wellhead"), 0.0),
        "static": (_("Static level"), static.value if static else None),
        "pumping": (_("Pumping level"), pumping.pumping_m if pumping else None),
        "allowed": (_("Lowest allowed"), survey.deepest_allowed_m),
        "flange": (_("Top flange"), well.top_flange_m),
        "impeller": (_("First impeller"), well.setting_m),
        "bottom": (_("Bottom"), well.depth_m),
    }
    known = sorted((at, name, label) for name, (label, at) in depths.items() if at is not None)
    if len(known) == 1:
        return {}
    top_m, bottom_m = known[0][0], max(known[-1][0] * (1 if well.depth_m else 1.15), 1.0)
    marks, label_y = {}, -_LINE
    for place, (depth_m, name, label) in enumerate(known, start=1):
        y = _TOP + (_BOTTOM - _TOP) * (depth_m - top_m) / (bottom_m - top_m)
        label_y = min(max(y, label_y + _LINE), _BOTTOM - _LINE * (len(known) - place))
        marks[name] = Mark(label, depth_m, round(y, 1), round(label_y, 1))
    return marks


def history_charts(survey: Survey) -> list[Chart]:
    def traces(
        dimension: Dimension, sign: int, *all_series: tuple[str, Sequence[Seen], Style, int]
    ) -> Iterator[Trace]:
        for name, series, style, colour in all_series:
            time_ms, values = floats(series).reshape(-1, 2).T
            if series:
                shown = shown_unit(dimension).from_si(sign * values)
                yield Trace(
                    name, local_times(time_ms, survey.asset.site.zone), shown, style, colour
                )

    levels = traces(
        Dimension.HEIGHT,
        -1,
        (_("Static, logged"), survey.logged_statics, "fine", 5),
        (_("Pumping, logged"), _series(survey.logged, "pumping_m"), "fine", 4),
        (_("Static, tested"), survey.tested_statics, "readings", 0),
        (_("Pumping, tested"), _series(survey.tested, "pumping_m"), "readings", 1),
    )
    capacities = traces(
        Dimension.SPECIFIC_CAPACITY,
        1,
        (_("Logged"), _series(survey.logged, "specific_capacity_m2_s"), "fine", 5),
        (_("Tested"), _series(survey.tested, "specific_capacity_m2_s"), "readings", 0),
    )
    unit, guides = shown_unit(Dimension.SPECIFIC_CAPACITY), []
    if first := survey.first_capacity_m2_s:
        least = unit.from_si(first * (1 - survey.well.most_capacity_loss))
        guides = [Guide(_("At first"), unit.from_si(first)), Guide(_("Limit"), least, "warning")]
    metres = shown_unit(Dimension.HEIGHT).symbol
    charts = [
        Chart(_("Water level, from the wellhead"), metres, list(levels)),
        Chart(_("Specific capacity"), unit.symbol, list(capacities), guides=guides),
    ]
    return [chart for chart in charts if chart.traces]


def duty_charts(outlook: Outlook) -> list[Chart]:
    if not (outlook.duties and (unit := outlook.unit)):
        return []
    flow_unit, head_unit = shown_unit(Dimension.FLOW), shown_unit(Dimension.HEIGHT)
    points = floats([(duty.flow_m3_s, duty.head_m) for duty in outlook.duties])
    flows = np.linspace(0, max(unit.scale * unit.whole.last_m3_s, points[:, 0].max()), 60)
    x = flow_unit.from_si(flows).round(3).tolist()
    traces = [
        Trace(_("Pump"), x, head_unit.from_si(unit.head_m(flows))),
        *(
            Trace(duty.label, x, head_unit.from_si(duty.system.head_m(flows)), "fine", colour)
            for colour, duty in enumerate(outlook.duties, start=1)
        ),
        Trace(
            _("Duty point"),
            flow_unit.from_si(points[:, 0]).round(3).tolist(),
            head_unit.from_si(points[:, 1]),
            "highlight",
            3,
        ),
    ]
    return [Chart(_("Head against flow"), head_unit.symbol, traces, flow_unit.symbol)]


def _series(levels: Sequence[Levels], name: str) -> list[Seen]:
    values = ((one.time_ms, getattr(one, name)) for one in levels)
    return [Seen(time_ms, value) for time_ms, value in values if value is not None]
