"""Pages and PDFs that join several features: the overview pages, indicators and reports.

It may use `workflows` and every area below it.
"""
