"""Judging each asset from its readings, and keeping its alerts in step."""
