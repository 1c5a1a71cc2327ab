"""What every stage stands on: memory, the stop check, graphs and pieces."""
