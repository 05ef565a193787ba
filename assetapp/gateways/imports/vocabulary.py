"""Other words for the headers and choices of records, in English and Spanish."""

import re

from assetapp.core.values.parsing import normalise_name
from assetapp.plant.readings.headers import SMALL_WORDS

# The synonyms of each header, in any kind of file that has it.
_HEADER_SYNONYMS = {
    "asset": "asset tag, equipment, pump, tag, equipo, activo, bomba",
    "tag": "asset, asset tag, equipment, code, equipo, activo, codigo, etiqueta",
    "name": "nombre, denominacion",
    "type": "work order type, tipo",
    "site": "plant, location, sitio, planta, sede, ubicacion",
    "time zone": "timezone, zona horaria",
    "altitude": "elevation, altitud",
    "currency": "moneda",
    "energy price": "precio energia",
    "labour rate": "labor rate",
    "parent": "padre, parte de",
    "criticality": "criticidad",
    "duty": "funcion, regimen",
    "status": "estado",
    "notes": "comments, notas, observaciones",
    "maker": "manufacturer, make, brand, fabricante, marca",
    "model": "modelo",
    "serial number": "serial, numero serie, no serie, serie",
    "installed": "installation date, fecha instalacion",
    "rated flow": "caudal nominal",
    "rated head": "altura nominal",
    "rated speed": "velocidad nominal",
    "motor power": "rated power, potencia motor, potencia nominal",
    "motor efficiency": "rendimiento motor, eficiencia motor",
    "rated voltage": "tension nominal, voltaje nominal",
    "rated current": "corriente nominal",
    "rated frequency": "frecuencia nominal",
    "rated power factor": "factor potencia",
    "service factor": "factor servicio",
    "phases": "fases",
    "insulation class": "clase aislamiento",
    "variable speed": "vfd, variador",
    "suction bore": "diametro succion, diametro aspiracion",
    "discharge bore": "diametro descarga, diametro impulsion",
    "liquid": "liquido, fluido",
    "liquid temperature": "temperatura liquido",
    "density": "densidad",
    "vapour pressure": "vapor pressure, presion vapor",
    "flow": "q, flow rate, capacity, caudal, flujo, gasto",
    "head": "h, tdh, total head, altura, carga, altura manometrica",
    "pressure rise": "dp, differential pressure, presion diferencial",
    "efficiency": "eff, eta, rendimiento, eficiencia",
    "npshr": "npsh, npsh3, npsh requerido",
    "power": "p2, bhp, potencia, potencia eje",
    "speed": "rpm, velocidad",
    "impeller": "impeller diameter, rodete, impulsor, diametro rodete, diametro impulsor",
    "stages": "etapas",
    "outside diameter": "outer diameter, diametro exterior",
    "price": "precio",
    "value": "valor",
    "task": "tarea, actividad",
    "every": "interval, frequency, cada, frecuencia, periodicidad",
    "first due": "start date, primera fecha, fecha inicio",
    "basis": "base",
    "lead days": "dias anticipacion, dias aviso",
    "priority": "prioridad",
    "trade": "craft, oficio, especialidad",
    "hours": "estimated hours, horas, horas estimadas",
    "description": "descripcion",
    "checklist": "lista verificacion",
    "parts": "spares, repuestos",
    "active": "vigente",
    "assignee": "responsable, asignado",
    "number": "id, no, code, work order, numero, codigo, orden, ot",
    "title": "titulo, asunto",
    "due": "due date, vence, vencimiento, fecha limite, fecha programada",
    "created": "date created, creada, fecha creacion",
    "completed": "completed on, completion date, terminada, completada, fecha cierre",
    "labour cost": "labor cost, costo mano obra, coste mano obra",
    "material cost": "parts cost, costo materiales, coste materiales",
    "other cost": "cost, costo, coste",
    "failure mode": "modo falla, modo fallo",
    "failure cause": "causa, causa falla",
    "unit": "unidad",
    "assets": "equipos",
    "store": "almacen, bodega",
    "quantity": "qty, stock, cantidad, existencia, magnitud",
    "minimum": "min, minimo, stock minimo",
    "unit cost": "price, precio, costo unitario, coste unitario",
}
_CHOICE_SYNONYMS = {
    "yes": "y, si, verdadero, 1, x",
    "no": "n, falso, 0",
    "pump": "bomba",
    "valve": "valvula",
    "pipe": "tuberia",
    "tank": "tanque, deposito, cisterna",
    "well": "pozo",
    "other": "otro, otra",
    "low": "baja, bajo",
    "medium": "normal, media, medio",
    "high": "alta, alto",
    "urgent": "emergency, urgente",
    "duty": "principal, titular",
    "standby": "spare, reserva, respaldo",
    "in service": "active, operational, en servicio, activo, operativo",
    "retired": "retirado, dado de baja",
    "fixed": "fija, fijo",
    "floating": "flotante",
    "preventive": "preventative, preventivo, preventiva",
    "corrective": "breakdown, correctivo, correctiva",
    "predictive": "predictivo, predictiva",
    "open": "abierta, abierto, pendiente",
    "in progress": "en curso, en proceso, en progreso",
    "on hold": "en espera",
    "completed": "done, complete, closed, completada, terminada, cerrada, finalizada",
    "cancelled": "canceled, cancelada, anulada",
}
_CHOICE_OF_SYNONYM = {
    synonym: choice
    for choice, synonyms in _CHOICE_SYNONYMS.items()
    for synonym in synonyms.split(", ")
}


def header_key(header: str) -> str:
    """A header without case, accents, punctuation or small words, so that its spellings match.

    >>> header_key("Nº de Serie")
    'no serie'
    """
    words = re.findall(r"\w+", normalise_name(header))
    later_words = [word for word in words[1:] if word not in SMALL_WORDS]
    return " ".join(words[:1] + later_words)


def other_names(header: str) -> list[str]:
    """The synonyms of one of our headers, each as its `header_key`."""
    if header not in _HEADER_SYNONYMS:
        return []
    return [header_key(synonym) for synonym in _HEADER_SYNONYMS[header].split(", ")]


def usual_choice(text: str) -> str | None:
    """Our word for a choice that a file words otherwise, such as "high" for "Alta"."""
    return _CHOICE_OF_SYNONYM.get(normalise_name(text))
