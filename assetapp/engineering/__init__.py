"""Systems, energy and design: pipework, wells, energy and water accounts, savings and studies.

The formulas themselves are in `analytics`. It may use `condition`, `maintenance`, `plant` and
`core`.
"""
