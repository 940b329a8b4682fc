"""Verification and explanations. Nothing here imports the solver."""
