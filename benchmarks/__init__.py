"""`python -m benchmarks` measures speed, growth and refusals. See docs/performance.md."""
