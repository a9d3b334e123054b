"""What a result means: pure functions that the page, reports and the command line share."""
