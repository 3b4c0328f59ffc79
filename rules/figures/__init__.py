"""The paper's figures, one module each. `provisos` has the side conditions of Figure 8."""
