"""What a well pump weighs on its thrust bearing, its shaft, its head and the hoist."""

from assetapp.core.language.i18n import N_, _
from assetapp.engineering.studies.declare import StudyInput, figure, flag, headline, number
from assetapp.engineering.studies.kinds import common, hydraulics
from assetapp.engineering.studies.kinds.hydraulics import RHO
from assetapp.engineering.studies.measures import GPA, KG, KG_M, KGF, KGF_CM2, KGF_M, MM, M
from assetapp.engineering.studies.results import StudyResult
from assetapp.engineering.studies.study import study
from assetapp.engineering.studies.tables import Tables
from assetapp.engineering.studies.terms import PLAIN, Term
from assetapp.engineering.studies.worksheet import AnyWorksheet, Worksheet

_FORCE_LIMITS = (0, 1e7)  # in kgf, or in kgf/m


class LineShaft(StudyInput):
    total_head_m: float = common.head_m(N_("Total head"), "H")
    thrust_factor_kgf_m: float = number(
        N_("Thrust factor"), "k", KGF_M, _FORCE_LIMITS, hint=N_("From the bowl's data sheet.")
    )
    relative_density: float = number(N_("Relative density"), "δ", PLAIN, (0.4, 3), default=1)
    stages_count: int = number(N_("Stages"), "n", PLAIN, (1, 500))
    impeller_kgf: float = number(N_("Weight of an impeller"), "Wi", KGF, _FORCE_LIMITS)
    bowl_first_kgf: float = number(N_("Weight of the first bowl"), "W₁", KGF, _FORCE_LIMITS)
    bowl_added_kgf: float = number(N_("Weight of each further bowl"), "W₂", KGF, _FORCE_LIMITS)
    shaft_kgf_m: float = number(N_("Weight of the shaft"), "ws", KGF_M, _FORCE_LIMITS)
    shaft_length_m: float = common.head_m(N_("Length of the shaft"), "L")
    shaft_diameter_mm: float = number(N_("Diameter of the shaft"), "d", MM, (3, 1000))
    modulus_gpa: float = number(N_("Modulus of the shaft"), "E", GPA, (10, 1000), default=200)
    suction_pressure_kgf_cm2: float = number(
        N_("Suction pressure"), "ps", KGF_CM2, (0, 500), default=0
    )
    column_kgf_m: float | None = number(
        N_("Weight of the column"),
        "wc",
        KGF_M,
        _FORCE_LIMITS,
        default=None,
        hint=N_("With couplings, tube and bearings."),
    )
    bearing_rating_kgf: float | None = number(
        N_("Rating of the thrust bearing"), "", KGF, _FORCE_LIMITS, default=None
    )
    allowed_stretch_mm: float | None = number(
        N_("Stretch that the bowls allow"), "", MM, (0, 500), default=None
    )
    head_rating_kgf: float | None = number(
        N_("Rating of the discharge head"), "", KGF, _FORCE_LIMITS, default=None
    )


class ShaftLoads(StudyResult):
    hydraulic_thrust_kgf: float = figure(N_("Hydraulic thrust"), "Eh", KGF)
    rotating_weight_kgf: float = figure(N_("Rotating weight"), "W", KGF)
    uplift_kgf: float = figure(N_("Uplift"), "F", KGF)
    thrust_kgf: float = headline(N_("Axial thrust"), "Et", KGF)
    bowl_weight_kgf: float = figure(N_("Weight of the bowls"), "Wb", KGF)
    thrust_with_bowls_kgf: float = figure(N_("Thrust with the bowls added"), "Eb", KGF)
    stretch_mm: float = headline(N_("Shaft stretch"), "ΔL", MM)
    hanging_weight_kgf: float | None = headline(N_("Hanging weight"), "Wh", KGF, default=None)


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
def well_shaft(inputs: LineShaft, tables: Tables) -> ShaftLoads:
    """Work out the loads of a line-shaft pump whose shaft has the section A.

    The thrust is Et = k H δ + (n Wi + ws L) − ps A. Only its first, hydraulic part Eh stretches
    the shaft in service, by Hooke's law: ΔL = Eh L / (A E).
    """
    sheet = Worksheet(inputs, ShaftLoads, tables)
    length = sheet.shaft_length_m
    section = hydraulics.bore_area(sheet.shaft_diameter_mm)
    sheet.hydraulic_thrust_kgf = (
        sheet.thrust_factor_kgf_m * sheet.total_head_m * sheet.relative_density
    )
    sheet.rotating_weight_kgf = sheet.stages_count * sheet.impeller_kgf + sheet.shaft_kgf_m * length
    sheet.uplift_kgf = sheet.suction_pressure_kgf_cm2 * section
    sheet.thrust_kgf = sheet.hydraulic_thrust_kgf + sheet.rotating_weight_kgf - sheet.uplift_kgf
    if sheet.thrust_kgf < 0:
        sheet.add_rule(
            _("The thrust is upward. Ask the maker for a bearing that can take it."), met=False
        )

    sheet.bowl_weight_kgf = sheet.bowl_first_kgf + (sheet.stages_count - 1) * sheet.bowl_added_kgf
    sheet.thrust_with_bowls_kgf = sheet.thrust_kgf + sheet.bowl_weight_kgf
    sheet.add_note(_("The bowls hang from the column, not the shaft. Adding them is conservative."))

    sheet.stretch_mm = sheet.hydraulic_thrust_kgf * length / (section * sheet.modulus_gpa)
    sheet.add_note(_("The formula for the stretch is inferred, and 200 GPa is assumed for steel."))
    if sheet.has("column_kgf_m"):
        sheet.hanging_weight_kgf = (
            sheet.bowl_weight_kgf + sheet.rotating_weight_kgf + sheet.column_kgf_m * length
        )
        sheet.add_note(
            _("The hanging weight leaves out the water in the column, and the head itself.")
        )
    _check_ratings(sheet)
    return sheet.finish()


def _check_ratings(sheet: AnyWorksheet) -> None:
    """Check each load against its rating. Without the rating, remind the user where it matters."""
    length = sheet.shaft_length_m
    if sheet.has("bearing_rating_kgf"):
        sheet.check("thrust_kgf", most=sheet.bearing_rating_kgf)
    else:
        sheet.add_to_checklist(_("The thrust checked against the rating of the motor's bearing"))
    if sheet.has("allowed_stretch_mm"):
        sheet.check("stretch_mm", most=sheet.allowed_stretch_mm)
    elif length > 15 * M:
        sheet.add_to_checklist(_("The stretch checked against what the bowls allow"))
    if sheet.has("head_rating_kgf"):
        sheet.require("column_kgf_m")
        sheet.check("hanging_weight_kgf", most=sheet.head_rating_kgf)
    elif length > 100 * M:
        sheet.add_to_checklist(
            _("The hanging weight checked against the rating of the discharge head")
        )


class Submersible(StudyInput):
    unit_kg: float = number(N_("Pump and motor"), "m", KG, (0.1, 1e6))
    riser_kg_m: float = number(N_("Riser pipe"), "mr", KG_M, (0, 10_000))
    cable_kg_m: float = number(N_("Cable"), "mc", KG_M, (0, 1000))
    riser_length_m: float = common.head_m(N_("Length"), "L")
    riser_bore_mm: float = common.bore_mm(N_("Bore"), "d")
    has_check_valve: bool = flag(N_("A check valve keeps the riser full"), default=True)
    hoist_rating_kg: float | None = number(
        N_("Rating of the hoist"), "", KG, (1, 1e7), default=None
    )


class HoistLoads(StudyResult):
    install_kg: float = headline(N_("Load to install"), "Mi", KG)
    water_kg_m: float = figure(N_("Water in the riser"), "mw", KG_M)
    pull_kg: float = headline(N_("Load to pull"), "Mp", KG)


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
def well_hoist(inputs: Submersible, tables: Tables) -> HoistLoads:
    """Add up the dead load: Mi = m + (mr + mc) L, and to pull it the water in the riser too."""
    sheet = Worksheet(inputs, HoistLoads, tables)
    sheet.install_kg = sheet.unit_kg + (sheet.riser_kg_m + sheet.cable_kg_m) * sheet.riser_length_m
    if inputs.has_check_valve:
        sheet.water_kg_m = RHO * hydraulics.bore_area(sheet.riser_bore_mm)
    else:
        sheet.water_kg_m = Term(0)
    sheet.pull_kg = sheet.install_kg + sheet.water_kg_m * sheet.riser_length_m
    if sheet.has("hoist_rating_kg"):
        sheet.check("pull_kg", most=sheet.hoist_rating_kg)
    sheet.add_note(
        _("These are dead loads, with no safety factor and nothing for a set that sticks.")
    )
    sheet.add_to_checklist(
        _("The bore gauged, and the motor kept clear of mud and sand"),
        _("One clamp always fastened while pipes are lowered"),
        _("Threaded joints locked against the starting torque"),
        _("The cable clipped at each joint, and never tugged"),
        _("At the first start: rotation, sand, and a record of current and head"),
    )
    return sheet.finish()
