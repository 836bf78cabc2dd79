"""Bounds on what is read. Each lies well above what archives bring; docs/limits.md lists them."""

MEBIBYTE = 1024 * 1024

FILE_BYTES = 512 * MEBIBYTE
NESTING_DEPTH = 100
ENTITY_GROWTH_BYTES = 4 * MEBIBYTE  # or the size of the file, if that is more
RDF_EXPANSION_RATIO = 100
ZIP_EXPANDED_BYTES = 4096 * MEBIBYTE
ZIP_EXPANSION_RATIO = 500
UPLOAD_BYTES = 64 * MEBIBYTE
QUERY_CHARACTERS = 100_000
