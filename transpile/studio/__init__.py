"""`vizc studio`: a local page on which a chart is opened, edited, given data and exported.

The page (`page/`) holds the document and its history. The server keeps only files
that are not saved yet and a copy of each tab's work, and answers each question about a `Draft`
from that draft alone.
"""
