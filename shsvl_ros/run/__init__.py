"""From arguments to processes: the plan, its discovery settings, and what runs it."""
