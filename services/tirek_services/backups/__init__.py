"""Backing up an installation's database to one file, and restoring it."""
