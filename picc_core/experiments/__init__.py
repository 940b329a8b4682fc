"""Compared with what, and was it just this lottery? Also markets to try that on."""
