"""Branched and looped networks, solved by EPANET."""
