"""Live readings from an MQTT broker."""
