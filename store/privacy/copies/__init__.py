"""Copies in other formats and translations, which a restriction must reach too."""
