"""The nodes and runners that hold a simulated plant. Nothing on board imports these."""
