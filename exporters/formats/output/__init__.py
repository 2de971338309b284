"""Getting files onto the disk: all of them or none, and never over a user's work."""
