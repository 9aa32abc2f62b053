"""Exit statuses."""

YES = 0
NO = 1
BAD_INPUT = 2
UNDECIDED = 3
