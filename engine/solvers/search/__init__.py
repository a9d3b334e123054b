"""Ways to solve the master, one step at a time."""
