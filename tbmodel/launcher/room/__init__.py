"""Serving a room: a second listener on the same dashboard, which asks for a code and can be switched on and off."""
