"""The papers' printed tables: their catalogue, golden CSVs and errata."""
