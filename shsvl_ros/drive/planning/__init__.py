"""Where each robot parks, and its route there. A mistake here costs time, and never safety."""
