"""Importing the pages adds their routes to the blueprint."""

from assetapp.reporting.overview import (
    alert,
    asset,
    catalogue,
    dashboard,
    files,
    first_steps,
    health,
    life,
    order,
    organisation,
    part,
    search,
)
from assetapp.reporting.overview.blueprint import blueprint

__all__ = [
    "alert",
    "asset",
    "blueprint",
    "catalogue",
    "dashboard",
    "files",
    "first_steps",
    "health",
    "life",
    "order",
    "organisation",
    "part",
    "search",
]
