"""Motors, power and efficiency, what energy costs, and ways to save it."""
