"""Logging an inspection, with the readings, repairs and round that follow from it."""
