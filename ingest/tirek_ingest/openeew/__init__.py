"""OpenEEW accelerometers: their payloads, the true time of their samples, and saved logs."""
