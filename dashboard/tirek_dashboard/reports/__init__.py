"""Printable reports. Their sections are plain values, which the dashboard shows as well."""
