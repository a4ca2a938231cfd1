"""The FDSN web services dataselect and station."""
