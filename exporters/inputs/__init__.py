"""What users type and draw."""
