"""What the Twelf and λProlog readers and writers have in common."""
