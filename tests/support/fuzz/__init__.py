"""A seeded fuzzer of the frame parser and the session layer."""
