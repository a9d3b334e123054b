"""What solves a matrix: HiGHS, on threads or on a Dask cluster."""
