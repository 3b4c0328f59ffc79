"""Twelf: `.elf` files and `sources.cfg`."""
