"""Choice rules: which sets of applicants a school likes best."""
