"""The rules against the functions against brute force, on seeded random problems."""
