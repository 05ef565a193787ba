"""The exports and import templates of Atlas CMMS, turned into our own rows.

Atlas links assets and places by name, and people by e-mail. What has no field here is kept as text.
"""

from assetapp.gateways.imports.atlas.assets import ASSETS
from assetapp.gateways.imports.atlas.work import ORDERS, PLANS

__all__ = ["ASSETS", "ORDERS", "PLANS"]
