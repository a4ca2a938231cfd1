"""A building file drafted from the headers of records."""
