"""The paper's notation, read and printed."""
