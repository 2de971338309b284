"""What the add-on writes into a .blend file, and how it tells that from the user's work."""
