"""The output folder: opening it, its cached tables, its manifest, and what may be removed from it."""
