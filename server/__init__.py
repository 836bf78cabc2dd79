"""The Flask application: the SPARQL endpoint, harvesting, the catalogue and the workbench."""
