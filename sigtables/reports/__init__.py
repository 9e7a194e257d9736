"""Reports of tests on data, in every format. Each test fills in a `Report`; nothing here knows which test it was."""
