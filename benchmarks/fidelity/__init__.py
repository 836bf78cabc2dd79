"""What survives when a finding aid is read, written as EAD, and read again.

The product only converts. `words` and `values` compare, and use no code of its reader or writer.
"""
