"""The scheduled jobs: their order, their schedule and their workers.

What a job does belongs to its feature. It may use `gateways` and every area below it.
"""
