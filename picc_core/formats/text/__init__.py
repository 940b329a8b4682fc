"""picc's own text format for a market, and the paper's notation for a rule."""
