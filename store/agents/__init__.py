"""What stewards do with agents: name, describe, merge and part them."""
