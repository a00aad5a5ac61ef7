"""Mooring files: MoorDyn, and seahold's own cases."""
