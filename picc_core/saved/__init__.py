"""Results that have been saved or sent out: writing them, opening them, computing them again."""
