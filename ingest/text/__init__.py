"""Bytes to text: encodings, text that was garbled before, and values that nearly fit."""
