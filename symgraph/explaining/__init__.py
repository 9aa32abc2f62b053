"""What makes a trace readable: why it violates its property, and which signals it shows."""
