"""The distributions of Wallis and Moore's tests of randomness: phases, turning points and runs of like sign."""
