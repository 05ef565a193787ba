"""The crew's work: inspections, plans, alerts, work orders, parts and troubleshooting.

It may use `plant` and `core`.
"""
