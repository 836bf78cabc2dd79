"""Which stored records and documents an incoming one is. docs/identity.md has the rules."""
