"""The versions that workbooks and results name."""

__version__ = "1.1.0"

# Raise it when an older release would misread a new form.
FORMAT_VERSION = 2
