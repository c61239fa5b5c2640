"""Certificates, tuning, and lock-step studies."""
