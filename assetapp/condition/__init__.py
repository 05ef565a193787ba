"""How each pump is, and will be: health checks, life data and vibration waveforms.

It may use `maintenance`, `plant` and `core`.
"""
