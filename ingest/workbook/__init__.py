"""Reads ARHiNET and HKB from tables."""
