"""Bytes to triples: finding inputs, decoding, detecting their format, and lifting them."""
