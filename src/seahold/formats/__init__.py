"""Files that seahold reads and writes."""
