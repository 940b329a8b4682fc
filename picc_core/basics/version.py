"""The release number. A test keeps it equal to the one in pyproject.toml."""

VERSION = "1.2.0"
