"""Pure functions of a result: the verdict, margins, findings, flows and tables."""
