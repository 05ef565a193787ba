"""Episodes that need attention, each with its evidence."""
