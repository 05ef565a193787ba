"""The studies. To add one, write it in a module here and list it in `studies.registry`."""
