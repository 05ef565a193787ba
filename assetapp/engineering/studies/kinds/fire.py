"""The pump and the reserve of a standpipe system, after COVENIN 1331-87."""

from dataclasses import replace
from typing import Literal

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import choice, figure, flag, headline, number
from assetapp.engineering.studies.design import Design, Tank
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.kinds.usual import Driven, Piped, Powered
from assetapp.engineering.studies.measures import L_S, MINUTE, M
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.worksheet import Worksheet

_CLASSES = {
    "I": N_("I: 1½ in outlets"),
    "IIa": N_("IIa: 1½ and 2½ in outlets"),
    "IIb": N_("IIb: 2½ in outlets"),
}
_RESIDUAL = (45.5 * M).named("hr")


class Standpipe(Driven):
    system_class: Literal["I", "IIa", "IIb"] = choice(
        N_("Class"), _CLASSES, hint=N_("The highest risk governs, within one fire sector.")
    )
    building_units: int = number(N_("Building units"), "u", 1, 100, 1)
    single_outlet: bool = flag(N_("There is only one hose outlet"))
    serves_several_buildings: bool = flag(
        N_("It serves several buildings"), hint=N_("Describe the most demanding one.")
    )
    static_head_m: float = usual.height_m(N_("Worst outlet above the supply"), "hz")
    lowest_outlet_height_m: float = number(N_("Lowest outlet above the supply"), "hl", -100, 5000)
    bore_mm: float = usual.bore_mm(N_("Bore"), "d")
    length_m: float = usual.length_m(N_("Length"), "L")
    k_sum: float = usual.loss_k(N_("K of the fittings"), "ΣK")
    hazen_williams_c: float = usual.hazen_williams_c()


class FireSet(Piped, Powered):
    flow_l_s: float = headline(N_("Pump flow"), "Q")
    reserve_m3: float = headline(N_("Fire reserve"), "V")
    lowest_outlet_head_m: float = figure(N_("Head at the lowest outlet"), "Hl")
    reducing_valve_required: bool = figure(N_("Pressure-reducing valves are needed"))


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
def fire_pump(given: Standpipe, tables: Tables) -> FireSet:
    w = Worksheet(given, FireSet, tables)
    if given.single_outlet:
        flow = 3.25 * L_S
        if given.system_class != "I" or given.building_units > 1:
            w.rule(False, _("The flow for one outlet is far less than this class and size need."))
    elif given.system_class == "I":
        flow = 6.5 * L_S * w.building_units
    else:
        flow = 32 * L_S + 16 * L_S * (w.building_units - 1)
    w.flow_l_s = 2 * flow if given.serves_several_buildings else flow
    w.reserve_m3 = 60 * MINUTE * w.flow_l_s
    usual.one_pipe(w, w.flow_l_s, w.static_head_m + _RESIDUAL)
    if w.lowest_outlet_height_m > w.static_head_m:
        w.rule(False, _("The lowest outlet is above the worst one. Check both heights."))
    w.lowest_outlet_head_m = w.total_head_m - w.lowest_outlet_height_m
    w.reducing_valve_required = given.system_class != "IIb" and not w.check(
        "lowest_outlet_head_m",
        most=70 * M,
        otherwise=_("Fit a pressure-reducing valve at each 1½ in outlet that is above it."),
    )
    duty = usual.drive(w, given, w.flow_l_s, w.total_head_m)
    w.note(
        _(
            "The figures of COVENIN 1331-87 are second-hand, from a trade manual. Counting by "
            "building units, and ignoring the losses to the lowest outlet, are inferred. "
            "Sprinklers are not covered."
        )
    )
    # It is mostly run for tests, at little or no flow.
    reserve = Tank(N_("Fire reserve"), w.reserve_m3.si)
    w.install(Design(replace(duty, steady=False), running=0, standby=1, tanks=(reserve,)))
    return w.done()
