"""The catalogue of revisions, what of it is public, and all that is derived from that."""
