"""Speed, measured beside the peers. Run `make bench`, or `python -m benchmarks [NAME…]`."""
