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

# For a harvest. A reply may be as large as a file.
HARVEST_TIMEOUT_SECONDS = 60
HARVEST_BYTES_A_SECOND = 10_000  # each such part of a reply earns it one second more
HARVEST_REDIRECTS = 5
HARVEST_PAUSES = 10  # for one request
HARVEST_PAUSE_SECONDS = 600
HARVEST_IDLE_PAGES = 100
# These hold for one sync, and the next goes on from there.
HARVEST_WAITING_SECONDS = 3600
HARVEST_SECONDS = 12 * 3600
HARVEST_REQUESTS = 100_000
HARVEST_BYTES = 32 * 1024 * MEBIBYTE
