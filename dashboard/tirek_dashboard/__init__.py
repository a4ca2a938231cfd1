"""The dashboard: pages and figures, drawn from the public HTTP API alone."""
