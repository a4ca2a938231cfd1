"""The processes that the supervisor runs."""
