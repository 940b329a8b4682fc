"""Verified, constrained efficient school choice with ties."""
