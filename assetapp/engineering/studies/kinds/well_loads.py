"""What a well pump weighs on its thrust bearing, its shaft, its head and the hoist."""

from typing import Any

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import Given, figure, flag, headline, number
from assetapp.engineering.studies.kinds import usual
from assetapp.engineering.studies.kinds.usual import RHO
from assetapp.engineering.studies.measures import M
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import Term
from assetapp.engineering.studies.worksheet import Result, Worksheet


def _force(label: str, symbol: str, default: Any = ..., **more: Any) -> Any:
    return number(label, symbol, 0, 1e7, default, **more)


class LineShaft(Given):
    total_head_m: float = usual.head_m(N_("Total head"), "H")
    thrust_factor_kgf_m: float = _force(
        N_("Thrust factor"), "k", hint=N_("From the bowl's data sheet.")
    )
    relative_density: float = number(N_("Relative density"), "δ", 0.4, 3, 1)
    stages_count: int = number(N_("Stages"), "n", 1, 500)
    impeller_kgf: float = _force(N_("Weight of an impeller"), "Wi")
    bowl_first_kgf: float = _force(N_("Weight of the first bowl"), "W₁")
    bowl_added_kgf: float = _force(N_("Weight of each further bowl"), "W₂")
    shaft_kgf_m: float = _force(N_("Weight of the shaft"), "ws")
    shaft_length_m: float = usual.head_m(N_("Length of the shaft"), "L")
    shaft_diameter_mm: float = number(N_("Diameter of the shaft"), "d", 3, 1000)
    modulus_gpa: float = number(N_("Modulus of the shaft"), "E", 10, 1000, 200)
    suction_pressure_kgf_cm2: float = number(N_("Suction pressure"), "ps", 0, 500, 0)
    column_kgf_m: float | None = _force(
        N_("Weight of the column"), "wc", None, hint=N_("With couplings, tube and bearings.")
    )
    bearing_rating_kgf: float | None = _force(N_("Rating of the thrust bearing"), "", None)
    allowed_stretch_mm: float | None = number(N_("Stretch that the bowls allow"), "", 0, 500, None)
    head_rating_kgf: float | None = _force(N_("Rating of the discharge head"), "", None)


class ShaftLoads(Result):
    hydraulic_thrust_kgf: float = figure(N_("Hydraulic thrust"), "Eh")
    rotating_weight_kgf: float = figure(N_("Rotating weight"), "W")
    uplift_kgf: float = figure(N_("Uplift"), "F")
    thrust_kgf: float = headline(N_("Axial thrust"), "Et")
    bowl_weight_kgf: float = figure(N_("Weight of the bowls"), "Wb")
    thrust_with_bowls_kgf: float = figure(N_("Thrust with the bowls added"), "Eb")
    stretch_mm: float = headline(N_("Shaft stretch"), "ΔL")
    hanging_weight_kgf: float | None = headline(N_("Hanging weight"), "Wh", None)


@study(
    N_("Axial thrust and shaft stretch"),
    N_("The loads of a line-shaft pump on its motor's bearing, its shaft and its head."),
    total_head_m=45.2,
    thrust_factor_kgf_m=23.36,
    stages_count=2,
    impeller_kgf=26,
    bowl_first_kgf=207,
    bowl_added_kgf=84,
    shaft_kgf_m=14.9,
    shaft_length_m=80.8,
    shaft_diameter_mm=49.21,
    suction_pressure_kgf_cm2=1,
    column_kgf_m=55,
    bearing_rating_kgf=3000,
    allowed_stretch_mm=9.5,
)
def well_shaft(given: LineShaft, tables: Tables) -> ShaftLoads:
    w = Worksheet(given, ShaftLoads, tables)
    length, section = w.shaft_length_m, usual.area(w.shaft_diameter_mm)
    w.hydraulic_thrust_kgf = w.thrust_factor_kgf_m * w.total_head_m * w.relative_density
    w.rotating_weight_kgf = w.stages_count * w.impeller_kgf + w.shaft_kgf_m * length
    w.uplift_kgf = w.suction_pressure_kgf_cm2 * section
    w.thrust_kgf = w.hydraulic_thrust_kgf + w.rotating_weight_kgf - w.uplift_kgf
    if w.thrust_kgf < 0:
        w.rule(False, _("The thrust is upward. Ask the maker for a bearing that can take it."))
    w.bowl_weight_kgf = w.bowl_first_kgf + (w.stages_count - 1) * w.bowl_added_kgf
    w.thrust_with_bowls_kgf = w.thrust_kgf + w.bowl_weight_kgf
    w.note(_("The bowls hang from the column, not the shaft. Adding them is conservative."))
    w.stretch_mm = w.hydraulic_thrust_kgf * length / (section * w.modulus_gpa)
    w.note(_("The formula for the stretch is inferred, and 200 GPa is assumed for steel."))
    if w.has("column_kgf_m"):
        w.hanging_weight_kgf = w.bowl_weight_kgf + w.rotating_weight_kgf + w.column_kgf_m * length
        w.note(_("The hanging weight leaves out the water in the column, and the head itself."))

    if w.has("bearing_rating_kgf"):
        w.check("thrust_kgf", most=w.bearing_rating_kgf)
    else:
        w.remind(_("The thrust checked against the rating of the motor's bearing"))
    if w.has("allowed_stretch_mm"):
        w.check("stretch_mm", most=w.allowed_stretch_mm)
    elif length > 15 * M:
        w.remind(_("The stretch checked against what the bowls allow"))
    if w.has("head_rating_kgf"):
        w.need("column_kgf_m")
        w.check("hanging_weight_kgf", most=w.head_rating_kgf)
    elif length > 100 * M:
        w.remind(_("The hanging weight checked against the rating of the discharge head"))
    return w.done()


class Submersible(Given):
    unit_kg: float = number(N_("Pump and motor"), "m", 0.1, 1e6)
    riser_kg_m: float = number(N_("Riser pipe"), "mr", 0, 10_000)
    cable_kg_m: float = number(N_("Cable"), "mc", 0, 1000)
    riser_length_m: float = usual.head_m(N_("Length"), "L")
    riser_bore_mm: float = usual.bore_mm(N_("Bore"), "d")
    has_check_valve: bool = flag(N_("A check valve keeps the riser full"), default=True)
    hoist_rating_kg: float | None = number(N_("Rating of the hoist"), "", 1, 1e7, None)


class HoistLoads(Result):
    install_kg: float = headline(N_("Load to install"), "Mi")
    water_kg_m: float = figure(N_("Water in the riser"), "mw")
    pull_kg: float = headline(N_("Load to pull"), "Mp")


@study(
    N_("Hoist load"),
    N_("What it takes to lower a submersible set, and to pull it full of water."),
    unit_kg=450,
    riser_kg_m=28,
    cable_kg_m=2.5,
    riser_length_m=80,
    riser_bore_mm=150,
    hoist_rating_kg=5000,
)
def well_hoist(given: Submersible, tables: Tables) -> HoistLoads:
    w = Worksheet(given, HoistLoads, tables)
    w.install_kg = w.unit_kg + (w.riser_kg_m + w.cable_kg_m) * w.riser_length_m
    w.water_kg_m = RHO * usual.area(w.riser_bore_mm) if given.has_check_valve else Term(0)
    w.pull_kg = w.install_kg + w.water_kg_m * w.riser_length_m
    if w.has("hoist_rating_kg"):
        w.check("pull_kg", most=w.hoist_rating_kg)
    w.note(_("These are dead loads, with no safety factor and nothing for a set that sticks."))
    w.remind(
        _("The bore gauged, and the motor kept clear of mud and sand"),
        _("One clamp always fastened while pipes are lowered"),
        _("Threaded joints locked against the starting torque"),
        _("The cable clipped at each joint, and never tugged"),
        _("At the first start: rotation, sand, and a record of current and head"),
    )
    return w.done()
