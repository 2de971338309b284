"""The operators, by the panel that they serve."""
