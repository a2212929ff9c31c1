"""Terms that several reflection models share."""
