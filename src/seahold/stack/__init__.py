"""The control loop, declared once: its topics, its blocks and their table."""
