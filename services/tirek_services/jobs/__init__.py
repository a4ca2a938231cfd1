"""Work that any worker on any machine may take. Each job can run twice without harm."""
