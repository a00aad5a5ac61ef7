"""Tables, plots and pages for a mooring."""
