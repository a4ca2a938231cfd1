"""What is said of one event, section by section."""
