"""Workers, the race, limits and profiles. It knows no model, and alone knows the system."""
