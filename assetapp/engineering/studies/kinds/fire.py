"""The pump and the reserve of a standpipe system, after COVENIN 1331-87."""

from dataclasses import replace
from typing import Literal

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import choice, figure, flag, headline, number, outcome
from assetapp.engineering.studies.design import Design, Tank
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.kinds.common import MotorInputs, MotorResults, PipeResults
from assetapp.engineering.studies.measures import L_S, M3, MINUTE, M
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term
from assetapp.engineering.studies.worksheet import AnyWorksheet, Worksheet

_CLASSES = {
    "I": N_("I: 1½ in outlets"),
    "IIa": N_("IIa: 1½ and 2½ in outlets"),
    "IIb": N_("IIb: 2½ in outlets"),
}
_RESIDUAL_HEAD = (45.5 * M).named("hr")  # at the worst outlet


class Standpipe(MotorInputs):
    system_class: Literal["I", "IIa", "IIb"] = choice(
        N_("Class"), _CLASSES, hint=N_("The highest risk governs, within one fire sector.")
    )
    building_units: int = number(N_("Building units"), "u", PLAIN, (1, 100), default=1)
    single_outlet: bool = flag(N_("There is only one hose outlet"))
    serves_several_buildings: bool = flag(
        N_("It serves several buildings"), hint=N_("Describe the most demanding one.")
    )
    static_head_m: float = common.height_m(N_("Worst outlet above the supply"), "hz")
    lowest_outlet_height_m: float = number(
        N_("Lowest outlet above the supply"), "hl", M, (-100, 5000)
    )
    bore_mm: float = common.bore_mm(N_("Bore"), "d")
    length_m: float = common.length_m(N_("Length"), "L")
    k_sum: float = common.loss_k(N_("K of the fittings"), "ΣK")
    hazen_williams_c: float = common.hazen_williams_c()


class FireSet(PipeResults, MotorResults):
    flow_l_s: float = headline(N_("Pump flow"), "Q", L_S)
    reserve_m3: float = headline(N_("Fire reserve"), "V", M3)
    lowest_outlet_head_m: float = figure(N_("Head at the lowest outlet"), "Hl", M)
    reducing_valve_required: bool = outcome(N_("Pressure-reducing valves are needed"))


@study(
    N_("Fire standpipe pump"),
    N_("Flow, head and an hour's reserve for hose outlets, after COVENIN 1331-87."),
    system_class="I",
    static_head_m=15,
    lowest_outlet_height_m=3,
    bore_mm=62.68,
    length_m=40,
    k_sum=7,
    hazen_williams_c=120,
)
def fire_pump(inputs: Standpipe, tables: Tables) -> FireSet:
    """Size the pump for the class's flow at the worst outlet, and a reserve for an hour of it."""
    sheet = Worksheet(inputs, FireSet, tables)
    flow = _flow_of_building(sheet, inputs)
    sheet.flow_l_s = 2 * flow if inputs.serves_several_buildings else flow
    sheet.reserve_m3 = 60 * MINUTE * sheet.flow_l_s
    hydraulics.add_single_pipe_head(sheet, sheet.flow_l_s, sheet.static_head_m + _RESIDUAL_HEAD)
    _check_lowest_outlet(sheet, inputs)
    duty = hydraulics.add_motor(sheet, inputs, sheet.flow_l_s, sheet.total_head_m)
    sheet.add_note(
        _(
            "The figures of COVENIN 1331-87 are second-hand, from a trade manual. Counting by "
            "building units, and ignoring the losses to the lowest outlet, are inferred. "
            "Sprinklers are not covered."
        )
    )
    duty = replace(duty, steady=False)  # It is mostly run for tests, at little or no flow.
    reserve = Tank(N_("Fire reserve"), sheet.reserve_m3.si)
    sheet.set_design(Design(duty, running=0, standby=1, tanks=(reserve,)))
    return sheet.finish()


def _flow_of_building(sheet: AnyWorksheet, inputs: Standpipe) -> Term:
    if inputs.single_outlet:
        if inputs.system_class != "I" or inputs.building_units > 1:
            sheet.add_rule(
                _("The flow for one outlet is far less than this class and size need."), met=False
            )
        return 3.25 * L_S
    if inputs.system_class == "I":
        return 6.5 * L_S * sheet.building_units
    return 32 * L_S + 16 * L_S * (sheet.building_units - 1)


def _check_lowest_outlet(sheet: AnyWorksheet, inputs: Standpipe) -> None:
    """A 1½ in outlet may have 70 m of head at most. Class IIb has no such outlets."""
    if sheet.lowest_outlet_height_m > sheet.static_head_m:
        sheet.add_rule(
            _("The lowest outlet is above the worst one. Check both heights."), met=False
        )
    sheet.lowest_outlet_head_m = sheet.total_head_m - sheet.lowest_outlet_height_m
    needs_valves = False
    if inputs.system_class != "IIb":
        advice = _("Fit a pressure-reducing valve at each 1½ in outlet that is above it.")
        needs_valves = not sheet.check("lowest_outlet_head_m", most=70 * M, otherwise=advice)
    sheet.reducing_valve_required = needs_valves
