"""A module for each resource. To add one, list it here, in the order of the docs page."""

from assetapp.gateways.api.resources import (
    alerts,
    assets,
    calculations,
    curves,
    indicators,
    inspections,
    plans,
    readings,
    results,
    sites,
    work_orders,
)

RESOURCES = [
    module.resource
    for module in (
        sites,
        assets,
        curves,
        readings,
        results,
        inspections,
        alerts,
        work_orders,
        plans,
        indicators,
        calculations,
    )
]
