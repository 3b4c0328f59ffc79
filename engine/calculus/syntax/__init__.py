"""Types, terms, contexts and signatures: all that the two implementations share."""
