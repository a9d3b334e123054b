"""What several commands need. Nothing here loads the solvers, so that --help is quick."""
