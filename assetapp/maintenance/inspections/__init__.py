"""What a technician saw and measured at an asset."""
