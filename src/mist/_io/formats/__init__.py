"""One reader a format. Each takes a `Text` and yields the graphs in it."""
