"""Where tasks run: in child processes, or on a Dask cluster."""
