"""Telling people, by e-mail or chat, through an outbox."""
