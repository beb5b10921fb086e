"""From trees to weighted rules."""
