"""Studies of many cases: DP capability, and campaigns of runs on Dask."""
