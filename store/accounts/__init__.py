"""Who may sign in, their sessions and API tokens, and the log of what they did and saw."""
