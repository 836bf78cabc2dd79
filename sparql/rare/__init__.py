"""The Python functions that DuckDB calls for the rows that SQL cannot treat exactly."""
