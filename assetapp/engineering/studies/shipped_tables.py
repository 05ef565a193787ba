"""What each table holds and where it comes from. Names and keys are fixed: studies store them."""

from assetapp.core.language.i18n import N_
from assetapp.engineering.studies.measures import ALWAYS_KW
from assetapp.engineering.studies.tables import Column, Table

_G4044 = N_("Venezuela's sanitary code, Gaceta Oficial 4.044 of 1988, second-hand.")
_IPC = N_("International Plumbing Code (IPC), second-hand. These are not Venezuela's figures.")
_TOOLBOX = N_("The Engineering ToolBox.")
_WELL_STUDY = N_("A published study of deep-well pumps.")
_RATINGS = N_("Usual catalogue ratings, unconfirmed.")
_ALLOWANCE = Column("allowance_l_day", N_("Allowance"))

# fmt: off
APARTMENTS = Table("apartments", N_("Allowances of apartments"), _G4044,
                   [Column("bedrooms", N_("Bedrooms")), _ALLOWANCE])
HOUSES = Table("houses", N_("Allowances of houses"), _G4044,
               [Column("plot_m2", N_("Plot, up to")), _ALLOWANCE])
AREA_ALLOWANCES = Table("area-allowances", N_("Allowances by area"), _G4044, [
    Column("use", N_("Used for"), {
        "office": N_("Offices"), "warehouse": N_("Warehouses, each shift"),
        "green_area": N_("Green areas"), "canteen": N_("Canteens"),
        "pool_recirculated": N_("Pools with recirculation"),
        "pool": N_("Pools without recirculation"),
        "changing_rooms": N_("Changing rooms, by the pool's area"),
    }),
    Column("allowance_l_day_m2", N_("Allowance")),
])
UNIT_ALLOWANCES = Table("unit-allowances", N_("Allowances by person or room"), _G4044, [
    Column("use", N_("Used for"), {
        "worker_shift": N_("A worker's shift"), "consulting_room": N_("A consulting room"),
        "hospital_bed": N_("A hospital bed"), "dental_unit": N_("A dental unit"),
        "least_warehouse": N_("The least for a warehouse"),
    }),
    _ALLOWANCE,
])
WASHROOMS = Table("washrooms", N_("Washroom fixtures for workers"), _G4044, [
    Column("group", N_("Workers"), {"men": N_("Men"), "women": N_("Women")}),
    Column("workers", N_("Up to")),
    Column("toilets", N_("Toilets"), may_be_zero=True),
    Column("urinals", N_("Urinals"), may_be_zero=True),
    Column("basins", N_("Basins"), may_be_zero=True),
    Column("showers", N_("Showers"), may_be_zero=True),
], keys=2)
FIXTURE_FACTORS = Table(
    "fixture-factors", N_("Flow by number of fixtures"),
    N_("A supplier's table (lawsupply.net), without its footnotes. It does not credit Peerless."), [
    Column("building", N_("Building"), {
        "hotel": N_("Hotel"), "hospital": N_("Hospital"), "apartment": N_("Apartments"),
        "mercantile": N_("Shops"), "office": N_("Offices"), "school": N_("School"),
    }),
    Column("least_fixtures", N_("Fixtures, from")),
    Column("each_gpm", N_("Flow for each fixture")),
    Column("least_gpm", N_("Least flow"), optional=True),
    Column("most_gpm", N_("Greatest flow"), optional=True),
], keys=2, substitute=True)
FIXTURE_UNITS = Table("fixture-units", N_("Units of each fixture"), _IPC, [
    Column("fixture", N_("Fixture"), {
        "bathroom_group_tank_private": N_("Bathroom with flush tank, private"),
        "bathroom_group_valve_private": N_("Bathroom with flush valve, private"),
        "bathtub_private": N_("Bathtub, private"), "bathtub_public": N_("Bathtub, public"),
        "bidet_private": N_("Bidet"), "combination_fixture_private": N_("Sink and laundry tray"),
        "dishwasher_private": N_("Dishwasher"), "drinking_fountain": N_("Drinking fountain"),
        "kitchen_sink_private": N_("Kitchen sink, private"),
        "kitchen_sink_commercial": N_("Kitchen sink, commercial"),
        "laundry_tray_private": N_("Laundry tray"), "lavatory_private": N_("Basin, private"),
        "lavatory_public": N_("Basin, public"), "service_sink": N_("Service sink"),
        "shower_private": N_("Shower, private"), "shower_public": N_("Shower, public"),
        "urinal_valve_25mm_public": N_("Urinal, 1 in flush valve"),
        "urinal_valve_19mm_public": N_("Urinal, ¾ in flush valve"),
        "urinal_tank_public": N_("Urinal, flush tank"),
        "washer_8lb_private": N_("Washing machine of 8 lb, private"),
        "washer_8lb_public": N_("Washing machine of 8 lb, public"),
        "washer_15lb_public": N_("Washing machine of 15 lb, public"),
        "wc_valve_private": N_("Toilet with flush valve, private"),
        "wc_tank_private": N_("Toilet with flush tank, private"),
        "wc_valve_public": N_("Toilet with flush valve, public"),
        "wc_tank_public": N_("Toilet with flush tank, public"),
        "wc_flushometer_tank": N_("Toilet with pressure tank"),
    }),
    Column("units", N_("Fixture units")),
], substitute=True)
HUNTER = Table("hunter", N_("Probable flow by fixture units"), _IPC, [
    Column("units", N_("Fixture units")),
    Column("flush_tank_gpm", N_("Flush tanks"), optional=True),
    Column("flush_valve_gpm", N_("Flush valves"), optional=True),
], substitute=True)
FIXTURE_NEEDS = Table("fixture-needs", N_("Flow and pressure at fixtures"), _TOOLBOX, [
    Column("fixture", N_("Fixture"), {
        "bathtub_faucet": N_("Bath tap"), "bidet": N_("Bidet"), "dishwasher": N_("Dishwasher"),
        "drinking_fountain": N_("Drinking fountain"), "hose_bib_13mm": N_("Hose tap, ½ in"),
        "laundry_faucet_13mm": N_("Laundry tap, ½ in"), "washing_machine": N_("Washing machine"),
        "lavatory_faucet": N_("Basin tap"),
        "lavatory_faucet_self_closing": N_("Basin tap, self-closing"),
        "shower_head": N_("Shower"), "shower_temperature_controlled": N_("Shower, thermostatic"),
        "sink_faucet_13mm": N_("Sink tap, ½ in"), "sink_faucet_19mm": N_("Sink tap, ¾ in"),
        "urinal_flush_valve": N_("Urinal with flush valve"),
        "wc_flush_valve": N_("Toilet with flush valve"),
        "wc_gravity_tank": N_("Toilet with high tank"),
        "wc_close_coupled_tank": N_("Toilet with low tank"),
    }),
    Column("flow_l_min", N_("Flow")),
    Column("pressure_kpa", N_("Least pressure")),
], substitute=True)
PIPES = Table(
    "pipes", N_("Pipe sizes"), N_("ASME B36.10M schedule 40, by way of the fluids package."),
    [Column("size_in", N_("Nominal size")), Column("bore_mm", N_("Bore"))], substitute=True)
HAZEN_WILLIAMS = Table("hazen-williams", N_("Hazen-Williams coefficients"), _TOOLBOX, [
    Column("material", N_("Material"), {
        "galvanized_iron": N_("Galvanised iron"), "steel_new_unlined": N_("Steel, new"),
        "steel_welded_or_seamless": N_("Steel, design value"),
        "cast_iron_new": N_("Cast iron, new"), "cast_iron_10_years": N_("Cast iron, 10 years"),
        "cast_iron_20_years": N_("Cast iron, 20 years"),
        "cast_iron_30_years": N_("Cast iron, 30 years"),
        "cast_iron_40_years": N_("Cast iron, 40 years"),
        "copper": N_("Copper"), "brass": N_("Brass"), "pvc_cpvc": N_("PVC or CPVC"),
        "polyethylene": N_("Polyethylene"), "frp": N_("Glass-fibre plastic"),
        "asbestos_cement": N_("Asbestos cement"), "concrete": N_("Concrete"),
    }),
    Column("low", N_("Lowest C")),
    Column("high", N_("Highest C")),
], substitute=True)
FITTINGS = Table(
    "fittings", N_("Loss coefficients of fittings"),
    N_("The US EPA's EPANET; entrances and exit from a Venezuelan trade manual."), [
    Column("fitting", N_("Fitting"), {
        "globe_valve": N_("Globe valve"), "angle_valve": N_("Angle valve"),
        "swing_check_valve": N_("Swing check valve"), "gate_valve": N_("Gate valve"),
        "elbow_90_short": N_("90° elbow, short"), "elbow_90_medium": N_("90° elbow, medium"),
        "elbow_90_long": N_("90° elbow, long"), "elbow_45": N_("45° elbow"),
        "return_bend": N_("Return bend"), "tee_run": N_("Tee, straight through"),
        "tee_branch": N_("Tee, into the branch"), "entrance_rounded": N_("Entrance, rounded"),
        "entrance_sharp": N_("Entrance, sharp"), "entrance_projecting": N_("Entrance, projecting"),
        "exit": N_("Exit into a tank"),
    }),
    Column("k", N_("Loss coefficient K")),
], substitute=True)
EQUIVALENT_LENGTHS = Table(
    "equivalent-lengths", N_("Equivalent lengths of fittings"),
    N_("A published study of deep-well pumps. Its 90° elbow is high: about 30 is usual."), [
    Column("fitting", N_("Fitting"), {
        "gate_valve": N_("Gate valve"), "check_valve": N_("Check valve"),
        "air_valve": N_("Air valve"), "elbow_45": N_("45° elbow"), "elbow_90": N_("90° elbow"),
        "meter": N_("Water meter"),
    }),
    Column("bores", N_("Length, in bores")),
])
AIR_VALVES = Table("air-valves", N_("Air valves"), _WELL_STUDY, [
    Column("size_mm", N_("Valve size")),
    Column("at_pump_l_s", N_("At the pump, up to")),
    Column("on_line_l_s", N_("On the line, up to")),
])
MOTOR_MARGINS = Table("motor-margins", N_("Motor margins"), _WELL_STUDY, [
    Column("most_hp", N_("Shaft power, up to"), optional=True),
    Column("margin_share", N_("Motor margin"), may_be_zero=True),
])
MOTORS_IEC = Table("motors-iec", N_("Motor sizes in kW (IEC)"), _RATINGS,
                   [Column("rating_kw", N_("Motor power"), unit=ALWAYS_KW)])
MOTORS_NEMA = Table("motors-nema", N_("Motor sizes in hp (NEMA)"), _RATINGS,
                    [Column("rating_hp", N_("Motor power"))])
PVC = Table("pvc", N_("PVC pressure classes"), N_("A published study of a hospital's pumps."), [
    Column("working_kgf_cm2", N_("Working pressure")),
    Column("burst_kgf_cm2", N_("Least burst pressure")),
])
NOZZLES = Table(
    "nozzles", N_("Flow of a spray nozzle"),
    N_("Lechler 260.526 with the return closed, second-hand."),
    [Column("pressure_bar", N_("Pressure")), Column("flow_l_min", N_("Flow"))])

TABLES = {one.name: one for one in (
    APARTMENTS, HOUSES, AREA_ALLOWANCES, UNIT_ALLOWANCES, WASHROOMS, FIXTURE_FACTORS, FIXTURE_UNITS,
    HUNTER, FIXTURE_NEEDS, PIPES, HAZEN_WILLIAMS, FITTINGS, EQUIVALENT_LENGTHS, AIR_VALVES,
    MOTOR_MARGINS, MOTORS_IEC, MOTORS_NEMA, PVC, NOZZLES,
)}
# fmt: on
