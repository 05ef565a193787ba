"""How long components last, from the work orders, and when to replace them."""
