"""What steers and prunes a search. None of this is a rule of the paper."""
