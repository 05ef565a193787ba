"""Maintenance indicators. The page, the PDFs and the API all take them from `period.Period`."""
