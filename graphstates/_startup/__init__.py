"""What must happen before the package can import anything."""
