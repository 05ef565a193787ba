"""Use cases that cross features, with the pages and jobs that start them.

A page, the API, an import and a job call the same function here, and that function does all of the
work, notices included. It may use `engineering`, `condition`, `maintenance`, `plant` and `core`.
"""
