"""Adding a study's pumps to the register, with their curves, well and plans."""
