"""Goals, rules and figures as lines of text, for the formats to lay out."""
