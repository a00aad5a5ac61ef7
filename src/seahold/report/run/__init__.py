"""What `seahold run` leaves in its folder."""

from seahold.report.run.files import write_run

__all__ = ["write_run"]
