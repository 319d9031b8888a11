"""What a report says of each system, before any of it is drawn or written."""
