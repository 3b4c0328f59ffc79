"""The public functions. The package `strictum` re-exports them on first use."""
