"""Times, units and typed values: how each is described, parsed and shown."""
