"""Reads tables as people save them: CSV, TSV, XLSX and ODS."""
