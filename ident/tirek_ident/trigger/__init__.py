"""Finding events in a record. Each decision uses only the past, so it holds as more data come."""
