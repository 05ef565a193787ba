"""Setting plans, and raising their orders and alerts when they fall due."""
