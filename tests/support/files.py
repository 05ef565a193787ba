"""Making files to import, and reading the files that come out."""

import csv
import io
import sqlite3
import subprocess
from contextlib import closing
from datetime import date

import odf.table
import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from PIL import Image

from tests.support.common import tool


def pdf_pages(content):
    command = [tool("pdftotext"), "-layout", "-", "-"]
    text = subprocess.run(command, input=content, capture_output=True, check=True).stdout.decode()
    return text.split("\f")[:-1]


def tables(database):
    """Every row of a SQLite file."""
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {
            n: [dict(row) for row in connection.execute(f'SELECT * FROM "{n}"')] for (n,) in names
        }


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def workbook(ending, **sheets):
    """Written by another library for each format. Cells keep their types."""
    output = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[ending](sheets).save(output)
    return output.getvalue()


def _xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def _xls(sheets):
    book = xlwt.Workbook()
    dated = xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                style = dated if hasattr(cell, "isoformat") else xlwt.Style.default_style
                sheet.write(r, c, cell, style)
    return book


def _ods(sheets):
    def typed(cell):
        if isinstance(cell, date):
            return {"valuetype": "date", "datevalue": cell.isoformat()}
        if hasattr(cell, "isoformat"):
            return {"valuetype": "time", "timevalue": f"PT{cell:%HH%MM%SS}"}
        if isinstance(cell, str):
            return {"valuetype": "string", "stringvalue": cell}
        return {} if cell is None else {"valuetype": "float", "value": cell}

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := odf.table.Table(name=name))
        for row in rows:
            sheet.addElement(line := odf.table.TableRow())
            for cell in row or [None]:
                line.addElement(odf.table.TableCell(**typed(cell)))
    return book


def photo(size=(40, 30), kind="PNG", **options):
    output = io.BytesIO()
    Image.new("RGB", size, "red").save(output, kind, **options)
    return output.getvalue()
