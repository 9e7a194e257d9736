"""The result of a test as a report: text that ends in a plain sentence, JSON, or a table."""
