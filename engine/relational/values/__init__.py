"""Users' values and kanren's states, as terms and back."""
