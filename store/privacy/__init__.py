"""What is withheld, how that spreads, and why."""
