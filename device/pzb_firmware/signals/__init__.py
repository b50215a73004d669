"""From samples, pulses and contacts to influences, speed and keys."""
