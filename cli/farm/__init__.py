"""`gonio render --scheduler`: `client` hands orders to Dask, `task` runs on a worker, and `process` renders."""
