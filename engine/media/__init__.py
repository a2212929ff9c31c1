"""Participating media: what they do to light, and how rays cross them."""
