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
    sites.resource,
    assets.resource,
    curves.resource,
    readings.resource,
    results.resource,
    inspections.resource,
    alerts.resource,
    work_orders.resource,
    plans.resource,
    indicators.resource,
    calculations.resource,
]
