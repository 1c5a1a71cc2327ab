"""A dynamic programme over a tree decomposition."""
