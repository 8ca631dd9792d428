"""Our own stored formats: problems, certificates, and the certificates of applications."""
