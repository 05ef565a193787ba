"""Calculations and sizing studies, the choice of a pump, and its design once it is installed."""
