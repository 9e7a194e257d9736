"""What every other package uses: errors, arguments, rounding, arrays, output files and processes."""
