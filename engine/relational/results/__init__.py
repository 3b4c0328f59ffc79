"""Answers, counts, samples and derivations, read off a forest."""
