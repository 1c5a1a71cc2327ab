"""Engines that prove a piece's optimum."""
