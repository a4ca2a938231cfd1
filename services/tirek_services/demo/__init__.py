"""Simulated stations. They reach the service only through the broker, as real ones do."""
