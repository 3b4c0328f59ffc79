"""Tables as they are written: rules, judgments, kinds of premise, and variations."""
