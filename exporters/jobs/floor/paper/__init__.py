"""What the tiler prints: the laying plan and the templates."""
