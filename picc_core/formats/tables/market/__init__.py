"""From tables with roles to a market."""
