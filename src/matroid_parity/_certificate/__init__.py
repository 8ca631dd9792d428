"""Certificates: their records, their files, and the reductions that define what they state."""

from .file import read_certificate, write_certificate
from .records import Certificate, Objective

__all__ = ["Certificate", "Objective", "read_certificate", "write_certificate"]
