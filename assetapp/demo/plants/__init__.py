"""The four installations, from published engineering studies of each.

Powers, speeds and most duty points are the studies' own. None gives full curves, gauge positions,
time zones or readings over time: those are assumed or simulated, as are the gaps in the nameplates,
the plans' intervals and the cost of an overhaul.
"""

from assetapp.demo.plants.cement import cement_plant
from assetapp.demo.plants.hospital import hospital
from assetapp.demo.plants.plastics import plastics_plant
from assetapp.demo.plants.supply_well import supply_well

PLANTS = (cement_plant(), plastics_plant(), hospital(), supply_well())
