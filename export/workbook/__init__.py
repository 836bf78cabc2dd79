"""Writes workbooks by a format's mapping: empty to be filled, or with documents in them."""

from fondsgraph.export.workbook.books import write_template, write_workbook

__all__ = ["write_template", "write_workbook"]
