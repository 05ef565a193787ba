"""Live readings from an MQTT broker.

`listening` runs the loop. It receives through a `connection`, commits when the `pace` says so, and
then acknowledges. `service` stores each batch, with the readings that `payloads` finds in it.
"""
