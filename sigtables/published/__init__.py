"""The printed tables: their catalogue, their golden values, and the check of any table against exact ones."""
