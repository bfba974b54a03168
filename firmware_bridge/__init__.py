"""Serial bytes in, readings out: ports, protocols, instrument profiles and the sketch."""
