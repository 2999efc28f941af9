"""Tables saved in each format, and clean frames as plain lists."""

import csv
import io
from datetime import date

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P


def csv_text(rows, separator=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\r\n", quoting=quoting).writerows(rows)
    return text.getvalue().replace("\r\n", line_end)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(rows):
    return saved(workbook(Data=rows))


def xls(rows):
    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("Data"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for number, row in enumerate(rows):
        for position, value in enumerate(row):
            sheet.write(number, position, value, *[as_date] * isinstance(value, date))
    return saved(book)


def ods_cell(value, **attributes):
    if value is None or value == "":
        return TableCell(**attributes)
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat(), **attributes)
    if not isinstance(value, str):
        return TableCell(valuetype="float", value=value, **attributes)
    cell = TableCell(valuetype="string", **attributes)
    cell.addElement(P(text=value))
    return cell


def ods(rows, gap=0):
    """`gap` puts that many empty rows and 1,000 empty columns before the last row's cells."""
    book, table = OpenDocumentSpreadsheet(), Table(name="Data")
    for number, values in enumerate(rows, 1):
        row = TableRow()
        if gap and number == len(rows):
            table.addElement(TableRow(numberrowsrepeated=gap))
            row.addElement(TableCell(numbercolumnsrepeated=1000))
        for value in values:
            row.addElement(ods_cell(value))
        table.addElement(row)
    book.spreadsheet.addElement(table)
    return saved(book)


def parquet(columns):
    file = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), file)
    return file.getvalue()


def records(frame):
    """Rows as tuples, with dates as ISO text and None for an empty number or date."""

    def plain(value):
        return None if pd.isna(value) else value.date().isoformat() if isinstance(value, pd.Timestamp) else value

    return [tuple(map(plain, row)) for row in frame.itertuples(index=False)]
