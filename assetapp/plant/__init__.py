"""What there is, and what was measured: assets, readings, results, files, users and notices.

It may use `core` alone.
"""
