"""FIX: the codec, the session layer, order entry, reports and the acceptor. Internal to fixvenue."""
