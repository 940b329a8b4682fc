"""The sentences about results. Each takes facts, and the tests check each that claims something."""
