"""The watchdogs, which stop a base whose commands have ceased."""
