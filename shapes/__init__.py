"""The SHACL files, the validator that runs them, and its reports."""
