"""Source texts and their tokens, and how terms are spelled in each style."""
