"""Reads tables as people save them: CSV, TSV, XLSX and ODS."""

from fondsgraph.ingest.tables.detection import read_table_documents

__all__ = ["read_table_documents"]
