"""The certain mends that `validate --fix` makes, as edits to the text."""
