"""Choosing equipment for a duty."""
