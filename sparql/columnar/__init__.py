"""The column index: the public triples in a DuckDB file, which compiled queries read."""
