"""`fixvenue log`: finds FIX messages in journals and log files, and prints them with names."""
