"""From revisions to the public tables: what is withheld, and all that is left."""
