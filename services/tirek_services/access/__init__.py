"""Who is let in: people, programs and stations."""
