"""Reads the public tables, which hold nothing withheld: pages, search, dumps and harvesting."""
