"""Helpers for PDFs: pages, fonts and charts."""
