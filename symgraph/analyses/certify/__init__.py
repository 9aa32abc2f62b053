"""`certify`: checking a certificate or a strategy; and writing certificates."""
