"""Helpers for web pages: forms, lists and grids."""
