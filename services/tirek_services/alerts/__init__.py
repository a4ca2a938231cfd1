"""Alerts: stored in the transaction that finds their grounds, and delivered from there."""
