"""Deferred acceptance, its improvement, and the mechanisms to compare it with."""
