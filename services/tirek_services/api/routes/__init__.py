"""Each module's `router` is mounted under /api/v1, behind the rules in api/access.py."""
