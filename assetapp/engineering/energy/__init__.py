"""Energy used, its cost, and the bills beside it."""
