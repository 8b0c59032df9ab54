"""`transform intents`: declares what procedures do with their dummy arguments."""
