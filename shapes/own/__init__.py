"""A steward's own shapes: reading them, saying which check nothing, and running them."""
