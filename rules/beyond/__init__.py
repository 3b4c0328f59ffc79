"""Rules that the paper does not have. They add to the tables of its figures."""
