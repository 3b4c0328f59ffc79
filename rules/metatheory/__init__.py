"""The paper's lemmas and theorems as conjectures, and the definitions that only they need."""
