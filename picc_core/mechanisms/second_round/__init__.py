"""Changes a published result as little as the changed market allows."""
