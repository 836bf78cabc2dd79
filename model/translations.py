"""Translates what the program says, from its .po files."""


def N_(message: str) -> str:  # noqa: N802
    """Mark an English message that is translated where it is shown."""
    return message
