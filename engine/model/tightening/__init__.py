"""Valid rows that cut off no schedule, and only make the search faster."""
