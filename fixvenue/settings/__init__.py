"""Settings: a venue's profile, then the user's file, then the flags."""
