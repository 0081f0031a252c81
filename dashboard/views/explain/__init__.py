"""The view that says what sets the selected records apart."""
