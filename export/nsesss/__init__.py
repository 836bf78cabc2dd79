"""Writes the NSESSS confirmation of transfer."""
