"""How often statements run, and how often data-flow facts hold: linear systems over flow graphs."""
