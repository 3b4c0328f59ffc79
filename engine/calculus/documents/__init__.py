"""What the paper adds to the explanations, figures and saved derivations of its judgments."""
