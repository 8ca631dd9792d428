"""What several applications use. Nothing here imports an application."""
