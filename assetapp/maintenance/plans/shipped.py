"""The task libraries that assetapp comes with.

The tasks and acceptance figures follow engineering studies of a cement plant, a hospital and a
deep well. The studies give few intervals, trades or hours: these are assumed, unless a task's
`origin` says otherwise.
They are stored in English, and translated when they are shown or applied.
"""

from assetapp.core.language.i18n import N_
from assetapp.core.values.fields import Values
from assetapp.maintenance.plans.models import Basis
from assetapp.maintenance.plans.triggers import Triggers


def _task(title: str, every: str, trade: str, hours: float, *steps: str, **more: object) -> Values:
    interval = Triggers.parse(every).interval if every else None
    return {
        "task": title,
        "every": every,
        "trade": trade,
        "estimated_s": hours * 3600,
        "lead_days": min(interval.longest_days // 10, 14) if interval else 0,
        "checklist": "\n".join(steps),
        "origin": N_("Assumed: follow the maker's manual") if every else "",
        **more,
    }


def shipped_libraries() -> dict[str, tuple[str, list[Values]]]:
    """Each library's name and tasks, under a key that never changes."""
    return {
        "centrifugal": (N_("Centrifugal pumps"), _centrifugal()),
        "well": (N_("Deep-well and submersible pumps"), _well()),
        "pipe": (N_("Pipes"), _pipes()),
        "valve": (N_("Valves"), _valves()),
    }


def _calibration() -> Values:
    return _task(
        N_("Calibrate the gauges"), "6 months", N_("instrument technician"), 1.5,
        N_("Vent each gauge and see that it returns to zero"),
        N_("Compare it with a reference at a quarter, half and three quarters of its scale"),
        N_("Note the errors as found and as left in a comment"),
        N_("Adjust or renew any gauge outside its accuracy class, and label it with the date"),
    )  # fmt: skip


def _lubrication() -> Values:
    return _task(
        N_("Lubricate"), "1 month", N_("mechanic"), 0.5,
        N_("Wipe each nipple or filler first, and use only the listed lubricant"),
        lubricates=True, basis=Basis.FLOATING,
    )  # fmt: skip


def _exercise() -> Values:
    return _task(
        N_("Exercise the standby pump"), "8 days", N_("operator"), 0.25,
        N_("Run it for at least 5 minutes"),
        N_("See that it starts and delivers, and log its current and pressure"),
        N_("Leave its valves and selector ready for an automatic start"),
        for_standby=True, basis=Basis.FLOATING,
        origin=N_("Published for submersibles: 8 days, and 14 at most"),
    )  # fmt: skip


def _centrifugal() -> list[Values]:
    operator = N_("operator")
    mechanic = N_("mechanic")
    electrician = N_("electrician")
    return [
        _task(
            N_("Walk round the pump"), "1 day", operator, 0.1,
            N_("Packing drips only lightly; a mechanical seal is dry"),
            N_("Casing and both flanges are tight"),
            N_("Discharge pressure is at its usual value"),
            N_("No crackling, surging or hunting"),
        ),
        _task(
            N_("Log current and temperatures"), "1 week", electrician, 0.25,
            N_("Log the current of each phase and the power factor"),
            N_("Log the bearing, motor and liquid temperatures"),
        ),
        _task(
            N_("Log vibration and performance"), "1 month", mechanic, 0.5,
            N_("Log vibration at the marked points"),
            N_("Log flow, both pressures, speed and power together"),
            N_("Efficiency is at least nine tenths of the curve's best"),
        ),
        _lubrication(),
        _exercise(),
        _task(
            N_("Service the gland"), "3 months", mechanic, 1,
            N_("Clean the gland and its drain"),
            N_("Adjust it, and decide whether the packing will last"),
        ),
        _task(
            N_("Check the alignment"), "6 months", mechanic, 2,
            N_("Check the holding-down bolts and soft foot"),
            N_("Measure offset and angle, and bring them within the maker's limits"),
            N_("Refit the coupling guard"),
        ),
        _task(
            N_("Renew the packing or check the seal"), "6 months", mechanic, 3,
            N_("Look for scoring on the shaft or sleeve"),
            N_("Repack, or renew a seal that leaks"),
            N_("Run the pump and check for leaks"),
        ),
        _calibration(),
        _task(
            N_("Check the starter and wiring"), "1 year", electrician, 2,
            N_("Tighten the terminals and look for signs of heat"),
            N_("Test the breaker and the overload setting"),
        ),
        _task(
            N_("Overhaul the pump"), "1 year", mechanic, 12,
            N_("Work on a clean surface, with clean hands and tools, and cover parts that wait"),
            N_("Descale the passages; inspect the impeller and measure the wear rings"),
            N_("See that the shaft is straight and its bearing seats are smooth"),
            N_("Wash out the housing, and only then unwrap and fit the new bearings"),
            N_("Check that the suction pipe, strainer and valves are clear and tight"),
            N_("Align, log a full set of readings, and have normal behaviour learned again"),
        ),
        _task(
            N_("Review the duty and the plan"), "1 year", N_("engineer"), 2,
            N_("Compare head, flow and NPSH margin with the design"),
            N_("Go through the life record, and lengthen or shorten the intervals"),
        ),
        _task(
            N_("Check the installation"), "", mechanic, 3,
            N_("Velocity is at most 2 m/s in the suction and 3 m/s in the discharge"),
            N_("The suction is short and airtight, its reducer eccentric, its valve wide open"),
            N_("On a lift, the pipe rises all the way to the pump and can be primed"),
            N_("A foot valve is 0.5 m or more under the lowest level, and as far above the floor"),
            N_("A flooded suction has an isolating valve"),
            N_("The discharge is no narrower than the nozzle; check valve, then gate valve"),
            N_("There is a check valve if the head is over 15 m or the line is long"),
            N_("The pipes rest on their own supports, not on the pump"),
            N_("Gauges are 8 diameters or more from any bend or valve"),
        ),
    ]  # fmt: skip


def _well() -> list[Values]:
    operator = N_("operator")
    mechanic = N_("mechanic")
    electrician = N_("electrician")
    return [
        _exercise(),
        _task(
            N_("Log current and discharge pressure"), "1 week", operator, 0.25,
            N_("Log both, and compare them with the values at commissioning"),
        ),
        _task(
            N_("Measure levels and flow"), "1 month", operator, 1,
            N_("Measure the level at rest, then the level and flow while pumping"),
            N_("The lowest level leaves 0.5 m or more of water over the pump's top flange"),
            N_("An air vessel, if there is one, has its set share of air"),
        ),
        _task(
            N_("Inspect and clean the wellhead"), "1 month", mechanic, 1,
            N_("Look, listen and feel for defects, and clean up"),
            N_("Log the vibration"),
            N_("On a line shaft, grease the stuffing box and check the oiler or prelubrication"),
        ),
        _lubrication(),
        _task(
            N_("Sample the sand and check the noise"), "3 months", operator, 1,
            N_("Sand is at most 25 g per m³ of water"),
            N_("Compare the sound level with the last survey"),
            N_("A priming system, if there is one, holds and vents liquid"),
        ),
        _task(
            N_("Test the insulation and scan for hot spots"), "6 months", electrician, 1.5,
            N_("With the motor warm, insulation is at least 1,000 ohms for each volt of supply"),
            N_("Scan the starter and terminals in infrared, and attach the picture"),
        ),
        _calibration(),
        _task(
            N_("Repaint the steelwork"), "2 years", N_("painter"), 8,
            N_("Degrease and take off all rust, then prime and paint"),
        ),
        _task(
            N_("Measure the clearances"), "", mechanic, 24,
            N_("Pull the pump, with a hoist rated for it and a column full of water"),
            N_("Measure wear rings and bowl bearings against the maker's limits, and renew them"),
        ),
        _task(
            N_("Install and start up"), "", N_("well crew"), 16,
            N_("Pass a dummy of the unit's size down the whole bore"),
            N_("The water is cool enough for the motor, or it has a cooling sleeve"),
            N_("Lower one pipe at a time, with one clamp always closed, and lock each thread"),
            N_("Clip the cable at each joint, and midway on pipes over 4 m; never pull on it"),
            N_("The motor hangs clear of mud and sand, and the strainer is clear"),
            N_("Prime it and wet the bearings before starting"),
            N_("Run it each way against a shut valve, under 5 minutes: higher pressure is right"),
            N_("Hold a new or sandy well to 40 percent of its yield until the water is clear"),
            N_("Log current and head as the values at commissioning"),
        ),
    ]  # fmt: skip


def _pipes() -> list[Values]:
    fitter = N_("pipefitter")
    return [
        _task(N_("Look for leaks"), "1 week", N_("operator"), 0.5,
              N_("Walk the line and check each joint")),
        _task(
            N_("Measure the flow, for scale"), "3 months", N_("instrument technician"), 1,
            N_("Log the flow with a clamp-on meter, and compare it with the design flow"),
        ),
        _task(N_("Repair corrosion"), "3 months", fitter, 2,
              N_("Find rust and pitting, and repair them")),
        _task(N_("Check the supports"), "6 months", fitter, 1,
              N_("Each anchor and hanger is tight and bears its load")),
        _task(N_("Repaint the pipework"), "1 year", N_("painter"), 8),
        _task(
            N_("Descale the cooling passages"), "1 year", N_("mechanic"), 8,
            N_("Read the descaler's safety sheet, and wear the protection that it asks for"),
            N_("Circulate it, neutralise it, and flush with clean water"),
            origin=N_("Published for a plant with very hard water"),
        ),
    ]  # fmt: skip


def _valves() -> list[Values]:
    return [
        _task(
            N_("Stroke the valve"), "1 month", N_("operator"), 0.25,
            N_("Close and open it fully, slowly, and return it to its working position"),
            N_("The stem and flanges do not leak"),
        ),
        _lubrication() | {"every": "3 months"},
        _task(
            N_("Overhaul the valve"), "1 year", N_("mechanic"), 4,
            N_("Strip and clean it; renew a worn seat, disc or packing"),
            N_("See that it shuts tight, then repaint it"),
        ),
    ]  # fmt: skip
