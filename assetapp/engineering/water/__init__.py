"""The water itself: its balance, its charges and its tendency to scale."""
