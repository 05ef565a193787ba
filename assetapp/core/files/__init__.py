"""Reading and writing text files and spreadsheets."""
