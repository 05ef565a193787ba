"""An example for each column of a template: those of one 18.5 kW pump."""

from assetapp.core.language.i18n import _l
from assetapp.core.values.display import exact
from assetapp.core.values.fields import Choice, Day, Field, Moment, Number, Text

# For the fields whose description is too little to make an example from, in the header's unit.
# fmt: off
_EXAMPLE_BY_HEADER = {
    "tag": "P-101", "asset": "P-101", "assets": "P-101, P-102", "parent": "STATION-1",
    "name": _l("Raw water pump"), "site": _l("North works"), "time zone": "America/Guayaquil",
    "altitude": "150", "currency": "USD", "energy price": "0.12", "labour rate": "35",
    "notes": _l("Bought as a spare"), "isolation": _l("Lock breaker Q12 open"),
    "maker": _l("As on the nameplate"), "model": "65-200", "serial number": "004217",
    "rated flow": "75", "rated head": "50", "best efficiency flow": "80", "overhaul cost": "4000",
    "rated speed": "2950", "motor power": "18.5", "motor efficiency": "92", "rated voltage": "400",
    "rated current": "33", "rated power factor": "0.88", "rated frequency": "50",
    "service factor": "1.15", "transmission efficiency": "96", "voltage unbalance": "2",
    "current unbalance": "10", "suction bore": "100", "discharge bore": "80",
    "suction gauge height": "0.2", "discharge gauge height": "0.6", "suction level": "2",
    "suction loss coefficient": "2.5", "discharge loss coefficient": "0.5",
    "liquid temperature": "20", "density": "998", "vapour pressure": "2.34",
    "least flow": "70", "most flow": "120", "npsh margin": "1.5",

    "flow": "75", "head": "50", "efficiency": "74", "npshr": "3.2", "power": "14", "speed": "2950",
    "impeller": "200", "outside diameter": "140", "price": "2400",
    "suction pressure": "0.2", "discharge pressure": "5.1", "level": "2", "current": "26",
    "voltage": "400", "power factor": "0.85", "frequency": "50", "vibration": "2.1",
    "acceleration": "0.4", "bearing temperature": "55", "motor temperature": "70",
    "run hours": "12500", "starts": "840",

    "task": _l("Grease the bearings"), "title": _l("Replace the seal"), "every": "3 months",
    "lead days": "7", "hours": "1.5", "description": _l("Isolate the pump first."),
    "checklist": _l("Check for leaks"), "parts": "2 x 6207-Z", "assignee": "fitter@example.com",
    "number": "WO-00042",

    "unit": "kg", "store": _l("Main store"), "quantity": "4", "minimum": "2", "unit cost": "12.5",
}
# fmt: on
# Where a header means another thing than in the other kinds.
_EXAMPLE_BY_KIND_AND_HEADER = {("parts", "number"): "6207-Z", ("parts", "name"): _l("Ball bearing")}


def example_of(kind: str, field: Field) -> str:
    """An example of a field's value in a kind of file, as the file would have it."""
    if example := _EXAMPLE_BY_KIND_AND_HEADER.get((kind, field.header)):
        return str(example)
    if example := _EXAMPLE_BY_HEADER.get(field.header):
        return str(example)
    match field:
        case Choice():
            return field.write(next(iter(field.options)))
        case Day():
            return "2025-03-31"
        case Moment():
            return "2025-03-31 14:30"
        case Number():
            return exact(field.unit.from_si(field.low))
        case Text() if field.suggestions:
            return str(field.suggestions[0])
    return ""
