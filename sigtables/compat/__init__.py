"""What keeps files from earlier releases working."""
