"""What the HTML report needs from the other solvers."""
