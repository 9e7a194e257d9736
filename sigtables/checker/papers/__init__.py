"""The tables published in the papers: their catalogue, printed values (golden CSVs) and errata."""
