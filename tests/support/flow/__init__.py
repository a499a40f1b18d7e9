"""Seeded random commands, run through the engine and the reference, with invariants checked after each."""
