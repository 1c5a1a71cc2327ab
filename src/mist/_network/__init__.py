"""The user's side: labels, links and trees. One step numbers a problem, and one maps it back."""
