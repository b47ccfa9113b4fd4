"""What surrounds the marks: axes, legends, headings and margins."""
