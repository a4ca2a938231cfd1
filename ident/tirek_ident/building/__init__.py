"""The building file: its schema, its checks and its reader."""
