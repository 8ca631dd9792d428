"""Pictures of answers on their graphs."""

from .picture import check_picture_name, plot, render

__all__ = ["check_picture_name", "plot", "render"]
