"""Campaigns: many runs of one world, on Dask."""
