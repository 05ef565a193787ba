"""Vibration waveforms, and what their spectra show."""
