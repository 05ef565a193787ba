"""Spare parts, and their stock in each store."""
