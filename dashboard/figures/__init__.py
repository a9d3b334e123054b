"""Pure functions from a result to a plotly figure, one file a chart."""
