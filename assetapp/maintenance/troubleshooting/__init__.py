"""From symptoms to likely causes."""
