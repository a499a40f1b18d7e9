"""Away-market sources and the public view of the book. Internal to fixvenue."""
