"""Preventive maintenance plans, and the orders that they raise."""
