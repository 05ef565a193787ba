"""The user's language and system of units, and translation."""
