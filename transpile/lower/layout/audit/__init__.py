"""What a chart would hide or confuse, in the rows seen when compiling."""
