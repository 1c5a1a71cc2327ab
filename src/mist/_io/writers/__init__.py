"""One writer a format. Each takes a `Listing`, and gives bytes and what the user should know."""
