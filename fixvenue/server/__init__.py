"""The running exchange: the matching task, the listeners and the control API."""
