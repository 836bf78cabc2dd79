"""The Flask application: the SPARQL endpoint, harvesting, the portal and the workbench."""
