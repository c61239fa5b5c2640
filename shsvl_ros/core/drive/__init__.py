"""Steering to a parking place without touching anyone."""
