"""The SQLite file that is a store's truth: its schema, revisions, settings and migrations."""
