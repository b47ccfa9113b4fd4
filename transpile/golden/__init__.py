"""Approved pictures of charts, and checks against them."""
