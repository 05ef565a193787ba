"""Measuring points and the values read at them."""
