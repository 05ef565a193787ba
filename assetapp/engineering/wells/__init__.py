"""Wells: levels, drawdown and the limits of their pumps."""
