"""Work to do, and the history of who did what."""
