"""What a steward does with a document: import, publish, compare and export."""
