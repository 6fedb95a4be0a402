"""What maps and swaths have in common, for satellite products and auxiliary datasets."""
