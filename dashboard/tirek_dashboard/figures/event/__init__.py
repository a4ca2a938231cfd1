"""The curves behind an event's assessment."""
