"""The languages of programs, read and written: `.strict`, Twelf and λProlog."""
