"""What money counts as, and what each line of a bank statement probably is."""
