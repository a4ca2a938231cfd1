"""What is said of one ambient record: the survey report, and the dynamic passport."""
