"""What every area uses: the database, language, units, files, and helpers for pages and PDFs.

It knows nothing of pumps or maintenance, and uses no other area.
"""
