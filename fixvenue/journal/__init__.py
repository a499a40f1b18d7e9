"""The journal: what came in, what came of it, and what was sent. docs/recovery.md describes the format."""
