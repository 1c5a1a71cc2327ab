"""Formats that are rows of cells, and bear no mark: edge lists, matrices, neighbour lists."""
