"""What each table holds and where it comes from.

The names of tables, of columns and of rows never change, as saved studies store them.
"""

from assetapp.core.language.i18n import N_
from assetapp.engineering.studies.measures import (
    ALWAYS_HP,
    ALWAYS_KW,
    BAR,
    GPM,
    INCH,
    KGF_CM2,
    KPA,
    L_DAY,
    L_DAY_M2,
    L_MIN,
    L_S,
    M2,
    MM,
    SHARE,
)
from assetapp.engineering.studies.tables import NameColumn, NumberColumn, Table
from assetapp.engineering.studies.terms import PLAIN

_SANITARY_CODE = N_("Venezuela's sanitary code, Gaceta Oficial 4.044 of 1988, second-hand.")
_IPC = N_("International Plumbing Code (IPC), second-hand. These are not Venezuela's figures.")
_TOOLBOX = N_("The Engineering ToolBox.")
_WELL_STUDY = N_("A published study of deep-well pumps.")
_RATINGS = N_("Usual catalogue ratings, unconfirmed.")
_ALLOWANCE = NumberColumn("allowance_l_day", N_("Allowance"), L_DAY)

APARTMENTS = Table(
    name="apartments",
    title=N_("Allowances of apartments"),
    origin=_SANITARY_CODE,
    columns=[NumberColumn("bedrooms", N_("Bedrooms"), PLAIN), _ALLOWANCE],
)
HOUSES = Table(
    name="houses",
    title=N_("Allowances of houses"),
    origin=_SANITARY_CODE,
    columns=[NumberColumn("plot_m2", N_("Plot, up to"), M2), _ALLOWANCE],
)
AREA_ALLOWANCES = Table(
    name="area-allowances",
    title=N_("Allowances by area"),
    origin=_SANITARY_CODE,
    columns=[
        NameColumn(
            "use",
            N_("Used for"),
            {
                "office": N_("Offices"),
                "warehouse": N_("Warehouses, each shift"),
                "green_area": N_("Green areas"),
                "canteen": N_("Canteens"),
                "pool_recirculated": N_("Pools with recirculation"),
                "pool": N_("Pools without recirculation"),
                "changing_rooms": N_("Changing rooms, by the pool's area"),
            },
        ),
        NumberColumn("allowance_l_day_m2", N_("Allowance"), L_DAY_M2),
    ],
)
UNIT_ALLOWANCES = Table(
    name="unit-allowances",
    title=N_("Allowances by person or room"),
    origin=_SANITARY_CODE,
    columns=[
        NameColumn(
            "use",
            N_("Used for"),
            {
                "worker_shift": N_("A worker's shift"),
                "consulting_room": N_("A consulting room"),
                "hospital_bed": N_("A hospital bed"),
                "dental_unit": N_("A dental unit"),
                "least_warehouse": N_("The least for a warehouse"),
            },
        ),
        _ALLOWANCE,
    ],
)
WASHROOMS = Table(
    name="washrooms",
    title=N_("Washroom fixtures for workers"),
    origin=_SANITARY_CODE,
    columns=[
        NameColumn("group", N_("Workers"), {"men": N_("Men"), "women": N_("Women")}),
        NumberColumn("workers", N_("Up to"), PLAIN),
        NumberColumn("toilets", N_("Toilets"), PLAIN, may_be_zero=True),
        NumberColumn("urinals", N_("Urinals"), PLAIN, may_be_zero=True),
        NumberColumn("basins", N_("Basins"), PLAIN, may_be_zero=True),
        NumberColumn("showers", N_("Showers"), PLAIN, may_be_zero=True),
    ],
    key_columns=2,
)
FIXTURE_FACTORS = Table(
    name="fixture-factors",
    title=N_("Flow by number of fixtures"),
    origin=N_(
        "A supplier's table (lawsupply.net), without its footnotes. It does not credit Peerless."
    ),
    columns=[
        NameColumn(
            "building",
            N_("Building"),
            {
                "hotel": N_("Hotel"),
                "hospital": N_("Hospital"),
                "apartment": N_("Apartments"),
                "mercantile": N_("Shops"),
                "office": N_("Offices"),
                "school": N_("School"),
            },
        ),
        NumberColumn("least_fixtures", N_("Fixtures, from"), PLAIN),
        NumberColumn("each_gpm", N_("Flow for each fixture"), GPM),
        NumberColumn("least_gpm", N_("Least flow"), GPM, optional=True),
        NumberColumn("most_gpm", N_("Greatest flow"), GPM, optional=True),
    ],
    key_columns=2,
    substitute=True,
)
FIXTURE_UNITS = Table(
    name="fixture-units",
    title=N_("Units of each fixture"),
    origin=_IPC,
    columns=[
        NameColumn(
            "fixture",
            N_("Fixture"),
            {
                "bathroom_group_tank_private": N_("Bathroom with flush tank, private"),
                "bathroom_group_valve_private": N_("Bathroom with flush valve, private"),
                "bathtub_private": N_("Bathtub, private"),
                "bathtub_public": N_("Bathtub, public"),
                "bidet_private": N_("Bidet"),
                "combination_fixture_private": N_("Sink and laundry tray"),
                "dishwasher_private": N_("Dishwasher"),
                "drinking_fountain": N_("Drinking fountain"),
                "kitchen_sink_private": N_("Kitchen sink, private"),
                "kitchen_sink_commercial": N_("Kitchen sink, commercial"),
                "laundry_tray_private": N_("Laundry tray"),
                "lavatory_private": N_("Basin, private"),
                "lavatory_public": N_("Basin, public"),
                "service_sink": N_("Service sink"),
                "shower_private": N_("Shower, private"),
                "shower_public": N_("Shower, public"),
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
            },
        ),
        NumberColumn("units", N_("Fixture units"), PLAIN),
    ],
    substitute=True,
)
HUNTER = Table(
    name="hunter",
    title=N_("Probable flow by fixture units"),
    origin=_IPC,
    columns=[
        NumberColumn("units", N_("Fixture units"), PLAIN),
        NumberColumn("flush_tank_gpm", N_("Flush tanks"), GPM, optional=True),
        NumberColumn("flush_valve_gpm", N_("Flush valves"), GPM, optional=True),
    ],
    substitute=True,
)
FIXTURE_NEEDS = Table(
    name="fixture-needs",
    title=N_("Flow and pressure at fixtures"),
    origin=_TOOLBOX,
    columns=[
        NameColumn(
            "fixture",
            N_("Fixture"),
            {
                "bathtub_faucet": N_("Bath tap"),
                "bidet": N_("Bidet"),
                "dishwasher": N_("Dishwasher"),
                "drinking_fountain": N_("Drinking fountain"),
                "hose_bib_13mm": N_("Hose tap, ½ in"),
                "laundry_faucet_13mm": N_("Laundry tap, ½ in"),
                "washing_machine": N_("Washing machine"),
                "lavatory_faucet": N_("Basin tap"),
                "lavatory_faucet_self_closing": N_("Basin tap, self-closing"),
                "shower_head": N_("Shower"),
                "shower_temperature_controlled": N_("Shower, thermostatic"),
                "sink_faucet_13mm": N_("Sink tap, ½ in"),
                "sink_faucet_19mm": N_("Sink tap, ¾ in"),
                "urinal_flush_valve": N_("Urinal with flush valve"),
                "wc_flush_valve": N_("Toilet with flush valve"),
                "wc_gravity_tank": N_("Toilet with high tank"),
                "wc_close_coupled_tank": N_("Toilet with low tank"),
            },
        ),
        NumberColumn("flow_l_min", N_("Flow"), L_MIN),
        NumberColumn("pressure_kpa", N_("Least pressure"), KPA),
    ],
    substitute=True,
)
PIPES = Table(
    name="pipes",
    title=N_("Pipe sizes"),
    origin=N_("ASME B36.10M schedule 40, by way of the fluids package."),
    columns=[
        NumberColumn("size_in", N_("Nominal size"), INCH),
        NumberColumn("bore_mm", N_("Bore"), MM),
    ],
    substitute=True,
)
HAZEN_WILLIAMS = Table(
    name="hazen-williams",
    title=N_("Hazen-Williams coefficients"),
    origin=_TOOLBOX,
    columns=[
        NameColumn(
            "material",
            N_("Material"),
            {
                "galvanized_iron": N_("Galvanised iron"),
                "steel_new_unlined": N_("Steel, new"),
                "steel_welded_or_seamless": N_("Steel, design value"),
                "cast_iron_new": N_("Cast iron, new"),
                "cast_iron_10_years": N_("Cast iron, 10 years"),
                "cast_iron_20_years": N_("Cast iron, 20 years"),
                "cast_iron_30_years": N_("Cast iron, 30 years"),
                "cast_iron_40_years": N_("Cast iron, 40 years"),
                "copper": N_("Copper"),
                "brass": N_("Brass"),
                "pvc_cpvc": N_("PVC or CPVC"),
                "polyethylene": N_("Polyethylene"),
                "frp": N_("Glass-fibre plastic"),
                "asbestos_cement": N_("Asbestos cement"),
                "concrete": N_("Concrete"),
            },
        ),
        NumberColumn("low", N_("Lowest C"), PLAIN),
        NumberColumn("high", N_("Highest C"), PLAIN),
    ],
    substitute=True,
)
FITTINGS = Table(
    name="fittings",
    title=N_("Loss coefficients of fittings"),
    origin=N_("The US EPA's EPANET; entrances and exit from a Venezuelan trade manual."),
    columns=[
        NameColumn(
            "fitting",
            N_("Fitting"),
            {
                "globe_valve": N_("Globe valve"),
                "angle_valve": N_("Angle valve"),
                "swing_check_valve": N_("Swing check valve"),
                "gate_valve": N_("Gate valve"),
                "elbow_90_short": N_("90° elbow, short"),
                "elbow_90_medium": N_("90° elbow, medium"),
                "elbow_90_long": N_("90° elbow, long"),
                "elbow_45": N_("45° elbow"),
                "return_bend": N_("Return bend"),
                "tee_run": N_("Tee, straight through"),
                "tee_branch": N_("Tee, into the branch"),
                "entrance_rounded": N_("Entrance, rounded"),
                "entrance_sharp": N_("Entrance, sharp"),
                "entrance_projecting": N_("Entrance, projecting"),
                "exit": N_("Exit into a tank"),
            },
        ),
        NumberColumn("k", N_("Loss coefficient K"), PLAIN),
    ],
    substitute=True,
)
EQUIVALENT_LENGTHS = Table(
    name="equivalent-lengths",
    title=N_("Equivalent lengths of fittings"),
    origin=N_("A published study of deep-well pumps. Its 90° elbow is high: about 30 is usual."),
    columns=[
        NameColumn(
            "fitting",
            N_("Fitting"),
            {
                "gate_valve": N_("Gate valve"),
                "check_valve": N_("Check valve"),
                "air_valve": N_("Air valve"),
                "elbow_45": N_("45° elbow"),
                "elbow_90": N_("90° elbow"),
                "meter": N_("Water meter"),
            },
        ),
        NumberColumn("bores", N_("Length, in bores"), PLAIN),
    ],
)
AIR_VALVES = Table(
    name="air-valves",
    title=N_("Air valves"),
    origin=_WELL_STUDY,
    columns=[
        NumberColumn("size_mm", N_("Valve size"), MM),
        NumberColumn("at_pump_l_s", N_("At the pump, up to"), L_S),
        NumberColumn("on_line_l_s", N_("On the line, up to"), L_S),
    ],
)
MOTOR_MARGINS = Table(
    name="motor-margins",
    title=N_("Motor margins"),
    origin=_WELL_STUDY,
    columns=[
        NumberColumn("most_hp", N_("Shaft power, up to"), ALWAYS_HP, optional=True),
        NumberColumn("margin_share", N_("Motor margin"), SHARE, may_be_zero=True),
    ],
)
MOTORS_IEC = Table(
    name="motors-iec",
    title=N_("Motor sizes in kW (IEC)"),
    origin=_RATINGS,
    columns=[NumberColumn("rating_kw", N_("Motor power"), ALWAYS_KW)],
)
MOTORS_NEMA = Table(
    name="motors-nema",
    title=N_("Motor sizes in hp (NEMA)"),
    origin=_RATINGS,
    columns=[NumberColumn("rating_hp", N_("Motor power"), ALWAYS_HP)],
)
PVC = Table(
    name="pvc",
    title=N_("PVC pressure classes"),
    origin=N_("A published study of a hospital's pumps."),
    columns=[
        NumberColumn("working_kgf_cm2", N_("Working pressure"), KGF_CM2),
        NumberColumn("burst_kgf_cm2", N_("Least burst pressure"), KGF_CM2),
    ],
)
NOZZLES = Table(
    name="nozzles",
    title=N_("Flow of a spray nozzle"),
    origin=N_("Lechler 260.526 with the return closed, second-hand."),
    columns=[
        NumberColumn("pressure_bar", N_("Pressure"), BAR),
        NumberColumn("flow_l_min", N_("Flow"), L_MIN),
    ],
)

TABLES = {
    table.name: table
    for table in (
        APARTMENTS,
        HOUSES,
        AREA_ALLOWANCES,
        UNIT_ALLOWANCES,
        WASHROOMS,
        FIXTURE_FACTORS,
        FIXTURE_UNITS,
        HUNTER,
        FIXTURE_NEEDS,
        PIPES,
        HAZEN_WILLIAMS,
        FITTINGS,
        EQUIVALENT_LENGTHS,
        AIR_VALVES,
        MOTOR_MARGINS,
        MOTORS_IEC,
        MOTORS_NEMA,
        PVC,
        NOZZLES,
    )
}
