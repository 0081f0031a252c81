"""Carries gestures from the browser to a viewer's thread, and updates back."""
