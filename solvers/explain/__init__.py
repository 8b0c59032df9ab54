"""Why a row holds, or why it does not: rules run backwards from it."""
