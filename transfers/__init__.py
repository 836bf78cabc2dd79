"""What an archive hands on to another system. The commands and the workbench share these."""
