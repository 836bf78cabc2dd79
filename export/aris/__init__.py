"""What a transfer from ARIS to scopeArchiv writes."""
