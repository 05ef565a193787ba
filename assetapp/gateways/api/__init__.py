"""The HTTP API, under /api/v1. Its routes and fields may be added to, but never changed."""

PREFIX = "/api/v1"
MAX_BODY_MB = 2
