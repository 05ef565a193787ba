"""Four real installations with simulated readings and work history.

It may use `jobs` and every area below it.
"""
