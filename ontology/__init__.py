"""The OWL ontology, the SKOS code lists, their terms, and the minting of IRIs."""
