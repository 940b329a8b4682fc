"""Solving a market in which some students go together."""
