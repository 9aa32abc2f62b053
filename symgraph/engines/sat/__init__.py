"""The engines that use SAT: one module a search, and what they share."""
