"""Tables, CSV, JSON, figures and the report."""
