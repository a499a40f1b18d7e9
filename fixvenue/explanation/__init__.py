"""An order's life in plain words, read back from the journal on demand."""
