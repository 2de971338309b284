"""The choices that make a layout: its place, materials and order, and what to measure."""
