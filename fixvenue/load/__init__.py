"""The load generator behind `fixvenue load`."""
