"""A SPARQL store on another server, in place of the embedded index."""
