"""Data in and out, for programs and files: the HTTP API, imports, exports and live sensors.

A gateway reads or writes a format, and leaves the rules to the use case that it calls. It may use
`reporting` and every area below it.
"""
