"""Pump engineering: arrays and dataclasses in and out, with no database, clock or file.

Values are in SI units, and a name ends in its unit. Speeds in rpm, temperatures in °C and instants
in milliseconds since 1970 (UTC) are the exceptions. An efficiency or a "share" is a fraction, not a
percentage. NaN or None means unknown.

Other programs may rely on every public name outside `analytics.condition`.
"""
