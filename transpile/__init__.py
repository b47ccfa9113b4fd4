"""vizc, a chart compiler."""
