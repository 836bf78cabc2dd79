"""Makes and reads tables with libraries other than those of the product."""

import io

import openpyxl
from odf import opendocument, table, text

import fondsgraph


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    return saved(book)


def ods(**sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        book.spreadsheet.addElement(sheet)
        for cells in rows:
            row = table.TableRow()
            sheet.addElement(row)
            for value in cells:
                if isinstance(value, str):
                    cell = table.TableCell(valuetype="string")
                    cell.addElement(text.P(text=value))
                else:
                    cell = table.TableCell(valuetype="float", value=value)
                row.addElement(cell)
    return saved(book)


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def triples(source):
    return set(fondsgraph.convert(source, "ntriples").data.split(b"\n"))


def placed(source):
    """The rule and the cell of each finding."""
    report = fondsgraph.validate(source)
    assert not report.errors
    return [(f.rule, f.sheet, f.line, f.column) for f in report.findings]
