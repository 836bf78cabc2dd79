"""From files to revisions: preparing them, knowing corrections, and previews."""
