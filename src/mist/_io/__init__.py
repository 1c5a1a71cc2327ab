"""Files: reading graphs and writing trees."""
