"""The verifier. It imports nothing of the solvers, the engine or the kernel."""

from .claim import verify

__all__ = ["verify"]
