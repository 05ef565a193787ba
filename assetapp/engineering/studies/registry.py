"""Every calculation, by the name that users script against."""

from assetapp.core.language.i18n import N_
from assetapp.engineering.studies import duty_point, network, reliability, selection
from assetapp.engineering.studies.calculation import Calculation
from assetapp.engineering.studies.kinds import (
    accessories,
    boosters,
    demand,
    drainage,
    drives,
    field_work,
    fire,
    head,
    motors,
    pipes,
    roof_tanks,
    vessels,
    well_costs,
    well_loads,
    wells,
    workplaces,
)

# The studies, under the headings of their page.
GROUPS = {
    N_("Demand"): {
        "demand-compared": demand.demand_compared,
        "demand-allowance": demand.demand_allowance,
        "demand-fixture-count": demand.demand_fixture_count,
        "demand-hunter": demand.demand_hunter,
        "demand-power-law": demand.demand_power_law,
        "demand-industrial": workplaces.demand_industrial,
        "demand-hospital": workplaces.demand_hospital,
    },
    N_("Supply to buildings"): {
        "tank-to-tank": roof_tanks.tank_to_tank,
        "hydropneumatic-house": vessels.hydropneumatic_house,
        "hydropneumatic": vessels.hydropneumatic,
        "booster-fixed-speed": boosters.booster_fixed_speed,
        "booster-variable-speed": boosters.booster_variable_speed,
        "booster-tankless": boosters.booster_tankless,
        "vessel-restricted": vessels.vessel_restricted,
        "vessel-elevated": vessels.vessel_elevated,
    },
    N_("Wells"): {
        "well-pump": wells.well_pump,
        "well-shaft": well_loads.well_shaft,
        "well-column": well_costs.well_column,
        "well-hoist": well_loads.well_hoist,
        "well-season": well_costs.well_season,
        "sump": accessories.sump,
        "air-valve": accessories.air_valve,
        "budget": accessories.budget,
    },
    N_("Pumps and motors"): {
        "pump-duty": head.pump_duty,
        "total-head": head.total_head,
        "head-by-gradient": head.head_by_gradient,
        "motor-size": motors.motor_size,
        "motor-nameplate": motors.motor_nameplate,
        "speed-drive": drives.speed_drive,
    },
    N_("Pipes and valves"): {
        "pipe-loss": head.pipe_loss,
        "pipe-bore": pipes.pipe_bore,
        "pipe-steel": pipes.pipe_steel,
        "pipe-pvc": pipes.pipe_pvc,
        "water-hammer": pipes.water_hammer,
        "valve-cavitation": pipes.valve_cavitation,
    },
    N_("Fire, drainage and field work"): {
        "fire-pump": fire.fire_pump,
        "sewage-station": drainage.sewage_station,
        "rain-station": drainage.rain_station,
        "spray-nozzles": field_work.spray_nozzles,
        "flow-timed-fill": field_work.flow_timed_fill,
        "flow-transit-time": field_work.flow_transit_time,
    },
}
STUDIES = {name: study for group in GROUPS.values() for name, study in group.items()}
# What `assetapp calc` runs: the studies, and some calculations that have no form.
CALCULATIONS = {
    "duty-point": Calculation(duty_point.duty_point),
    "network": Calculation(network.network),
    "weibull": Calculation(reliability.weibull),
    "replacement-age": Calculation(reliability.replacement_age),
    "pump-selection": Calculation(selection.pump_selection),
    **STUDIES,
}
