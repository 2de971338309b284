"""The types that describe a family and a tiling, and what can be read off them."""
