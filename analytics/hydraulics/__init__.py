"""Water, head, NPSH and pump curves, and the pipes, networks and wells that pumps work on."""
