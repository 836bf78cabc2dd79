"""The mapping of each format, and our XSDs, which are generated from the mappings."""
