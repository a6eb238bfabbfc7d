"""Run old scientific BASIC as printed."""
