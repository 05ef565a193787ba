"""What the readings imply, stored so that pages need not work it out."""
