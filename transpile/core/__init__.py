"""What every stage uses, and what depends on no stage."""
