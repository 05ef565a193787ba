"""Photos and manuals."""
