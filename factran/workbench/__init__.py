"""What writers of rules use: their own relations, explanations, tests and the reference."""
