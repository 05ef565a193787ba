"""The pipework that pumps work on, where they run on it, and how it changes."""
