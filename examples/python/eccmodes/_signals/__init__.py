"""Inspirals and whole signals, and every output of them."""
