"""Raising, editing and assigning work orders."""
